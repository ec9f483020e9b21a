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
}

// commit ends the time in which a run can stop. With checkpoints, all parties first store their
// shares of the answer, so that a run that breaks while it is opened opens the same one next time.
func (s *Session) commit(answer Answer, stored bool) error {
	if journal := s.port.Journal(); journal != nil && !stored {
		if err := s.stage(messages.Stage_STAGE_SAVE); err != nil {
			return err
		}
		own, err := json.Marshal(saved{answer.Share(), s.Learned.Width})
		if err != nil {
			return err
		}
		if err := journal.Save(run.Checkpoint{Counts: s.counts, Finished: true, Sealed: true, Own: own}); err != nil {
			return err
		}
		if err := s.allSaved(); err != nil {
			return err
		}
	}
	s.committed = s.Self == Leader
	err := s.stage(messages.Stage_STAGE_OPEN)
	s.committed = true
	return err
}

// allSaved returns at the leader once every party has called it.
func (s *Session) allSaved() error {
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

// restore returns the answer that all parties have stored, if there is one.
func (s *Session) restore() (answer Answer, found bool, err error) {
	journal := s.port.Journal()
	if journal == nil {
		return answer, false, nil
	}
	err = journal.Resume(func(c run.Checkpoint) error {
		var own saved
		lanes := 0
		if s.Computes() {
			lanes = answerLanes(s.Public, s.Settings.RevealTotal)
		}
		if json.Unmarshal(c.Own, &own) != nil || !c.Finished || len(own.Answer) != lanes || min(c.Gates, c.Rounds) < 0 {
			return errors.New("it does not hold an answer to this problem")
		}
		answer, found, s.counts = Answer{secret.FromShare(own.Answer)}, true, c.Counts
		s.Learned.Width = own.Width
		return nil
	})
	return answer, found, err
}
