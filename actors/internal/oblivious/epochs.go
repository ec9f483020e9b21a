package oblivious

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// This file is for algorithms that have an answer at any time, and improve it in epochs.
// A stop then halts all parties before the same step, and the answer is opened as at the end.

// Resume overwrites state with that of the checkpoint, if all parties agreed on one. It returns the position given to Epoch then.
func (s *Session) Resume(state []secret.Bits, limit int) (position int, err error) {
	if s.paused == nil {
		return 0, nil
	}
	rest, lanes := secret.FromShare(s.paused.State), 0
	for _, bits := range state {
		lanes += bits.Len()
	}
	if rest.Len() != lanes || s.paused.Position < 0 || s.paused.Position > limit {
		return 0, errors.New("the checkpoint does not fit this run; remove the state directory to start afresh")
	}
	for _, bits := range state {
		bits.Set(rest.Cut(bits.Len()))
	}
	s.advance(s.paused.counts.Gates, s.paused.counts.Rounds)
	return s.paused.Position, nil
}

// Epoch is called by all parties between two epochs, and after the last. It reports false if the run has halted.
// When the leader finds it due, and mayStore allows, all store their shares of state.
func (s *Session) Epoch(state []secret.Bits, position int, mayStore bool) (going bool, err error) {
	s.deferring = true
	stage, journal := messages.Stage_STAGE_GO, s.port.Journal()
	if s.Self == Leader {
		if mayStore && journal != nil && journal.Due() {
			stage = messages.Stage_STAGE_SAVE
		}
		s.declare(stage, s.Parties)
	} else if stage, err = s.hear(messages.Stage_STAGE_GO, messages.Stage_STAGE_SAVE, messages.Stage_STAGE_HALT); err != nil {
		return false, err
	}
	if stage != messages.Stage_STAGE_SAVE {
		s.halted = stage == messages.Stage_STAGE_HALT
		return !s.halted, nil
	}
	if journal == nil {
		return false, s.Blame(Leader)
	}
	own := saved{Position: position}
	for _, bits := range state {
		own.State = append(own.State, bits.Share()...)
	}
	if err := s.store(own, false); err != nil {
		return false, err
	}
	if err := s.stage(messages.Stage_STAGE_GO); err != nil {
		return false, err
	}
	journal.Confirm()
	return true, nil
}

// Proceed is called by the computing parties between two steps. It reports false if the run halts there.
// The guests hear of that in Epoch.
func (s *Session) Proceed(e *secret.Engine) bool {
	if s.Self != Leader {
		stage, err := s.hear(messages.Stage_STAGE_GO, messages.Stage_STAGE_HALT)
		e.Check(err)
		s.halted = stage == messages.Stage_STAGE_HALT
	} else if s.halted = s.stopWanted(); s.halted {
		s.declare(messages.Stage_STAGE_HALT, s.Parties)
	} else {
		s.declare(messages.Stage_STAGE_GO, s.Size())
	}
	return !s.halted
}
