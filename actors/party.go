package actors

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/state"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Party is one party's side of a run, for a host with an actor system of its own.
// Package joint builds on it, with named values, a wait for the other parties, and a deadline.
type Party struct {
	// View is all that this party knows. Parties that build their own set Public.LevelSpan and
	// leave Public.Infinity zero; Public.TablesPerLevel then defaults to one less than the levels.
	View     dcop.View
	Protocol Protocol
	// StateDir, if set, is where this party keeps checkpoints. A later run with the same view and
	// settings resumes from them. Either all parties have one, or none.
	StateDir string
	// Latency delays every message from another party, as a wide-area network would.
	Latency time.Duration
	// Unchecked skips the private test that neighbours hold the same tables. Without it, tables that
	// differ give a wrong answer. Set it at all parties or at none, and only on views straight from Split.
	Unchecked bool
}

// Spawn starts the party's actor as a child of parent, which may be a system's root. The actor
// waits for a *Start, runs once, sends one *PartyResult and stops itself. It logs through the
// system's logger. A view, a setting or a state directory that cannot be used gives an *OptionError.
//
// An empty name picks an unused one. The parties' PIDs name the run, so a new run needs a new name.
func (p Party) Spawn(parent actor.SpawnerContext, name string) (*actor.PID, error) {
	c, err := p.configure()
	if err != nil {
		return nil, &OptionError{err}
	}
	pid, err := spawn(parent, name, c)
	if err != nil && c.State != nil {
		c.State.Close()
	}
	return pid, err
}

// ReadCheckpoint takes the content of one of the party's *.checkpoint files, and returns its result
// had the run ended there. A checkpoint has the same file name at all parties, and names sort from old
// to new. Only results from files of one name are parts of one assignment. None has a Total.
func (p Party) ReadCheckpoint(data []byte) (*PartyResult, error) {
	p.StateDir = ""
	c, err := p.configure()
	if err != nil {
		return nil, &OptionError{err}
	}
	outcome, err := state.Outcome(data, c.Problem)
	if err != nil {
		return nil, &OptionError{err}
	}
	return blankResult(c).with(party.Report{Outcome: outcome}), nil
}
