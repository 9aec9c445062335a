package consistency

import "math/bits"

// A queue holds numbers, each at most once, and hands them out in the order in which they came.
type queue struct {
	items []int32
	head  int
	holds []bool
}

func newQueue(size int) queue { return queue{holds: make([]bool, size)} }

func (q *queue) empty() bool { return q.head == len(q.items) }

func (q *queue) push(i int32) {
	if !q.holds[i] {
		q.holds[i] = true
		q.items = append(q.items, i)
	}
}

func (q *queue) pop() int32 {
	i := q.items[q.head]
	q.holds[i] = false
	q.head++
	if q.empty() {
		q.items, q.head = q.items[:0], 0
	}
	return i
}

func (q *queue) clear() {
	for !q.empty() {
		q.pop()
	}
}

// A descendingQueue hands out the highest number first.
type descendingQueue struct {
	words      []uint64
	top, count int // no word above top has a member
}

func (q *descendingQueue) empty() bool { return q.count == 0 }

func (q *descendingQueue) push(i int32) {
	if word, bit := int(i>>6), uint64(1)<<(i&63); q.words[word]&bit == 0 {
		q.words[word] |= bit
		q.top = max(q.top, word)
		q.count++
	}
}

func (q *descendingQueue) pop() int32 {
	for q.words[q.top] == 0 {
		q.top--
	}
	bit := bits.Len64(q.words[q.top]) - 1
	q.words[q.top] &^= 1 << bit
	q.count--
	return int32(q.top<<6 + bit)
}

func (q *descendingQueue) clear() {
	for !q.empty() {
		q.pop()
	}
}
