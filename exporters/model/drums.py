"""General MIDI's names for the drums that a note may strike."""

FIRST_DRUM = 35
DRUM_NAMES = dict(
    enumerate(
        (
            *("Acoustic Bass Drum", "Bass Drum", "Side Stick", "Snare Drum", "Hand Clap"),
            *("Electric Snare", "Low Floor Tom", "Closed Hi-Hat", "High Floor Tom", "Pedal Hi-Hat"),
            *("Low Tom", "Open Hi-Hat", "Low-Mid Tom", "Hi-Mid Tom", "Crash Cymbal", "High Tom"),
            *("Ride Cymbal", "Chinese Cymbal", "Ride Bell", "Tambourine", "Splash Cymbal"),
            *("Cowbell", "Crash Cymbal 2", "Vibraslap", "Ride Cymbal 2", "High Bongo", "Low Bongo"),
            *("Mute High Conga", "Open High Conga", "Low Conga", "High Timbale", "Low Timbale"),
            *("High Agogo", "Low Agogo", "Cabasa", "Maracas", "Short Whistle", "Long Whistle"),
            *("Short Guiro", "Long Guiro", "Claves", "High Wood Block", "Low Wood Block"),
            *("Mute Cuica", "Open Cuica", "Mute Triangle", "Triangle", "Shaker", "Jingle Bell"),
            *("Bell Tree", "Castanets"),
        ),
        FIRST_DRUM,
    )
)
DRUM_CHANNEL = 10
