package auto

import (
	"errors"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/oracle"
)

// state is a warm start together with the engine that left it.
type state struct {
	engine.State
	by Choice
}

func unwrap(warm engine.State) engine.State {
	if s, ok := warm.(*state); ok {
		return s.State
	}
	return nil
}

// Portable reports whether a state serves any component, as that of a semidefinite bound does.
func Portable(warm engine.State) bool {
	_, ok := unwrap(warm).(*oracle.WarmStart)
	return ok
}

func (s *state) MarshalBinary() ([]byte, error) {
	data, err := s.State.MarshalBinary()
	return append(data, byte(s.by)), err
}

// DecodeState implements engine.Engine.
func (e Engine) DecodeState(data []byte) (engine.State, error) {
	last := len(data) - 1
	if last < 0 || Choice(data[last]) > withRows {
		return nil, errors.New("the warm start names no engine")
	}
	by := Choice(data[last])
	inner, err := e.engineOf(by).DecodeState(data[:last])
	return &state{inner, by}, err
}
