// What exporters/html/drawing.py gives the viewer. All places are in the scan's pixels.

/** @typedef {number[]} Point x, y */
/** @typedef {number[]} Box left, top, width, height */
/** @typedef {number[]} Run x, y, x, y... */

/**
 * @typedef {object} Entity
 * @property {number} id
 * @property {string} layer
 * @property {number} pen
 * @property {number[]} dashes
 * @property {string} colour empty for black ink
 * @property {string | null} text
 * @property {string[]} runnersUp
 * @property {boolean} closed
 * @property {string} symbol
 * @property {string} net
 * @property {number} annotation the id of the one that owns it, or 0
 * @property {[kind: string, size: string, runs: Run[], centre: Point | null][]} pieces
 */

/**
 * @typedef {object} Doubt
 * @property {number} id below 0 where the doubt comes from comparing with the scan
 * @property {"reading" | "stray" | "bare"} kind
 * @property {string} reason
 * @property {string} like the same words for like doubts
 * @property {Box} box
 * @property {number[]} entities
 * @property {string[]} runnersUp
 * @property {number} risk
 */

/**
 * @typedef {object} CircuitSymbol
 * @property {string} name
 * @property {string} kind
 * @property {string} value
 * @property {number} confidence
 * @property {Box | null} box
 * @property {[pin: string, net: string][]} pins
 */

/** @typedef {{box: Box, step: number, image: string}} Tile */

/**
 * @typedef {object} DrawingData
 * @property {string} title
 * @property {string[]} warnings
 * @property {string | null} scanArguments how a command names the scan
 * @property {Point[]} scanCorners clockwise from the top left, if only part of the scan was read
 * @property {number[]} pixels
 * @property {number} pixelsPerMm on paper
 * @property {number[]} size in real millimetres
 * @property {number} scale
 * @property {"mm" | "in"} units
 * @property {number} drawnWidth
 * @property {{families: string, capHeight: number}} face
 * @property {Entity[]} entities
 * @property {string[]} hiddenLayers
 * @property {{id: number, kind: string, size: string}[]} annotations
 * @property {CircuitSymbol[]} symbols
 * @property {Doubt[]} doubts the likeliest error first
 * @property {number} placeSide how far from its middle one close-up reaches
 * @property {Box[]} strayBoxes
 * @property {Run[]} bareRuns
 * @property {[x: number, y: number, codes: string][]} chains
 * @property {Run[]} segments
 * @property {{scan: Tile[], ink: Tile[], stray: Tile[]} | null} tiles
 */

export {};
