"""The training tools. This test alone needs PyTorch, and is skipped without it."""

import pytest

torch = pytest.importorskip("torch")


def test_winograd_convolution_and_its_gradients_match_pytorch():
    from tools.train.winograd import WinogradConv2d

    layer = WinogradConv2d(5, 7)
    features = torch.randn(2, 5, 14, 9, requires_grad=True)
    gradient = torch.randn(2, 7, 14, 9)
    results = []
    for is_training in (True, False):
        output = layer.train(is_training)(features)
        results.append((output, *torch.autograd.grad(output, (features, layer.weight), gradient)))
    torch.testing.assert_close(*results, atol=1e-3, rtol=1e-3)
