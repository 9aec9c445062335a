package graphio

import "errors"

// detect finds the format from the head of the file and from its name.
func (s *source) detect() (Format, error) {
	t := s.sample()
	if len(t.rows) == 0 {
		return "", errors.New("the file is empty but for comments")
	}
	return s.countedFormat(t)
}
