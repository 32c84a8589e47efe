// What exporters/html/music.py gives the viewer. Times are in quarter notes, and places are in the
// pixels of a system's picture.

/**
 * A head or a rest.
 * @typedef {object} Note
 * @property {string} key its place in its bar, which the engraving has as data-note
 * @property {number} part
 * @property {number} onset within its bar
 * @property {number} length 0 for a grace note
 * @property {number | null} midi as it sounds
 * @property {"tone" | "beat" | "none"} sound
 * @property {boolean} tied from the note before
 * @property {string} name
 * @property {number[] | null} box left, top, width, height
 */

/**
 * @typedef {object} Bar
 * @property {number} number
 * @property {number} length
 * @property {number} movement from 1
 * @property {number} page from 1
 * @property {number} multiRest
 * @property {string[]} doubts
 * @property {(number[] | null)[]} rings the boxes of the things in doubt
 * @property {Note[]} notes
 */

/**
 * @typedef {object} Picture
 * @property {string} image
 * @property {number[]} size
 * @property {number} space
 * @property {number[]} edges where the staves start, then where each bar ends
 * @property {number} clefsEnd
 * @property {number} heading where the opening clefs and keys end
 * @property {[top: number, bottom: number][]} staves
 * @property {[column: number, row: number][][]} seams between each staff and the next
 */

/**
 * @typedef {object} ScoreData
 * @property {string} title
 * @property {string} composer
 * @property {string[]} warnings
 * @property {number} tempo
 * @property {string[]} parts
 * @property {Bar[]} bars
 * @property {{first: number, stop: number}[]} systems
 * @property {Picture[]} pictures one for each system, or none
 * @property {{svg: string, aspect: number}[]} engravings one for each system
 * @property {string} fonts
 */

/**
 * What opens a line of the stand that starts with a certain bar.
 * @typedef {object} Heading
 * @property {number[]} staves those that are printed
 * @property {number} system whose scanned opening is shown
 * @property {boolean} keyless
 * @property {(number | null)[]} engraved for each staff, the signs to show instead
 */

/** @typedef {{headings: Heading[], signs: string[], signsHeadroom: number}} StandData */

export {};
