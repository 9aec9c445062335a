// Package work counts what the parts of a search do, so that one that is switched off shows.
package work

// Counts has a number for each kind of work, under a name such as "cycles.rounds". A nil one
// counts nothing. It is for one goroutine at a time.
type Counts map[string]int64

// Count adds n to the number of that name.
func (c Counts) Count(name string, n int64) {
	if c != nil {
		c[name] += n
	}
}
