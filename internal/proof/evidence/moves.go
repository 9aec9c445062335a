package evidence

// A Move is one step in the proof of a Searched node. It is stored as the unsigned varint
// operand<<MoveBits | Move. docs/certificates.md gives the rules and what follows each.
type Move uint8

// MoveBits is the width of a Move.
const MoveBits = 4

// The moves, and what their operands number.
const (
	Shift    Move = iota // a row or column of a table, as a zigzag difference from the last
	Remove               // a value
	Branch               // a value
	Close                // nothing
	Assume               // a value, doubled, plus one if it is not taken
	Absorb               // a clause
	Filter               // a row
	Multiply             // a row
	Exclude              // a value
	Clique               // how many values follow
)
