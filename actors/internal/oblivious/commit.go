package oblivious

import (
	"encoding/json"
	"errors"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// saved is the algorithm's part of a checkpoint. Its JSON form is stored, and must stay readable.
type saved struct {
	// Answer is this party's share. A guest has none.
	Answer []byte `json:"answer"`
	Width  int    `json:"width"`
	// These say how the answer was found.
	Algorithm string `json:"algorithm,omitempty"`
	Sweeps    int    `json:"sweeps,omitempty"`
	Inexact   bool   `json:"inexact,omitempty"`
	Halted    bool   `json:"halted,omitempty"`
	// State and Position are those given to Epoch, in a checkpoint that is not finished.
	State    []byte `json:"state,omitempty"`
	Position int    `json:"position,omitempty"`

	counts run.Counts
}

// commit ends the time in which a run can stop. With checkpoints, all parties first store their
// shares of the answer, so that a run that breaks while it is opened opens the same one next time.
func (s *Session) commit(answer Answer, stored bool) error {
	journal := s.port.Journal()
	if journal != nil && !stored {
		if err := s.stage(messages.Stage_STAGE_SAVE); err != nil {
			return err
		}
		own := saved{Answer: answer.Share(), Width: s.Learned.Width, Algorithm: s.Learned.Algorithm, Sweeps: s.Learned.Sweeps, Inexact: s.Inexact, Halted: s.halted}
		if err := s.store(own, true); err != nil {
			return err
		}
	}
	s.committed = s.Self == Leader
	err := s.stage(messages.Stage_STAGE_OPEN)
	if s.committed = true; err == nil && journal != nil {
		// Only a run that opened nothing may go on. Repeated looks would show when its best improved.
		journal.Confirm()
	}
	return err
}

// store saves a checkpoint. It returns at the leader once every party has.
func (s *Session) store(own saved, finished bool) error {
	data, err := json.Marshal(own)
	if err != nil {
		return err
	}
	if s.deferring {
		// Checkpoints are named by their round, and two may have no layer between them.
		s.counts.Rounds++
	}
	if err := s.port.Journal().Save(run.Checkpoint{Counts: s.counts, Finished: finished, Sealed: true, Own: data}); err != nil {
		return err
	}
	if s.Self != Leader {
		s.port.Send(Leader, &messages.Saved{})
		return nil
	}
	for peer := range s.port.Peers() {
		if _, err := expect[*messages.Saved](s, peer); err != nil {
			return err
		}
	}
	return nil
}

// restore returns the answer that all parties have stored, if there is one. It keeps any other checkpoint for Resume.
func (s *Session) restore() (answer Answer, found bool, err error) {
	journal := s.port.Journal()
	if journal == nil {
		return answer, false, nil
	}
	err = journal.Resume(func(c run.Checkpoint) error {
		var own saved
		lanes := 0
		if s.Computes() && c.Finished {
			lanes = answerLanes(s.Public, s.Settings.RevealTotal)
		}
		if json.Unmarshal(c.Own, &own) != nil || len(own.Answer) != lanes || min(c.Gates, c.Rounds) < 0 {
			return errors.New("it does not hold an answer to this problem")
		}
		if !c.Finished {
			s.paused, own.counts = &own, c.Counts
			return nil
		}
		answer, found, s.counts = Answer{secret.FromShare(own.Answer)}, true, c.Counts
		s.Learned = run.Learned{Algorithm: own.Algorithm, Width: own.Width, Sweeps: own.Sweeps}
		if s.Inexact, s.halted = own.Inexact, own.Halted; s.halted {
			s.Notice("An earlier run was stopped and opened its answer, so it cannot go on. To search again, use an empty state directory.")
		}
		return nil
	})
	return answer, found, err
}
