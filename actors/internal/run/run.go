// Package run holds what any algorithm tells the rest of a party about a run: its counts, its
// checkpoints and its outcome.
package run

import (
	"encoding/json"
	"errors"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// ErrStopped is what a wait that heeds stops returns once some party wants to stop.
var ErrStopped = errors.New("the search was stopped")

// Counts measures a run. It is public.
type Counts struct {
	Comparisons int64 `json:"comparisons"`
	Rounds      int64 `json:"rounds"`
	Optima      int64 `json:"optima"`
	// Gates counts AND gates on secret bits.
	Gates int64 `json:"gates"`
	// Work is zero unless the whole of it is known ahead.
	Work Work `json:"-"`
}

// Work says how far a run has come, in units of its own.
type Work struct{ Done, Total int64 }

// Outcome is what a party knows at the end.
type Outcome struct {
	// Complete is false if the run was stopped.
	Complete bool
	// Inexact says that a complete run proves nothing: Values need not be optimal, and without
	// them the problem need not be infeasible.
	Inexact bool
	// Sealed is set for a checkpoint that holds the answer of a run that ended, but only as shares.
	Sealed bool
	// Values maps each own level to its value in the newest optimum. It is nil if there is none.
	Values map[int]int
	// Earlier is the same for the optimum before that, if this attempt has moved on from it.
	Earlier map[int]int
	// Total is the optimum's cost, if the parties agreed to reveal it.
	Total *dcop.Cost
	Counts
	Learned Learned
}

// Learned holds public values that were not known before the run. Each may be zero.
type Learned struct {
	// Algorithm names the one that ran, if the program chose among several.
	Algorithm string
	// Bits is the width of the numbers, and Width that of the graph.
	Bits, Width int
	// Sweeps is the number that an annealing run planned.
	Sweeps int
}

// Checkpoint is what a party stores between two rounds. Its Rounds name it, so they must be the
// same at all parties. Its JSON form is stored, and must stay readable.
type Checkpoint struct {
	Counts
	// Finished is set if it holds the answer of a run that ended.
	Finished bool `json:"finished"`
	// Sealed is set if it holds the answer only as shares, so that a lack of Values says nothing.
	Sealed bool `json:"sealed"`
	// Values are as in Outcome.
	Values map[int]int `json:"values"`
	// Own is the algorithm's state.
	Own json.RawMessage `json:"own"`
	// Version1 stores Own alone, as the first release did. It must then repeat the rest under the
	// keys comparisons, rounds, optima and best, with a level below zero if it is finished.
	Version1 bool `json:"-"`
}

// Outcome is how a run ends that stops at this checkpoint. It has no Total, which is never stored.
func (c Checkpoint) Outcome() Outcome {
	return Outcome{Complete: c.Finished && !c.Sealed, Sealed: c.Finished && c.Sealed, Values: c.Values, Counts: c.Counts}
}

// Journal keeps a party's checkpoints.
type Journal interface {
	// Resume gives restore the checkpoint that all parties agreed on, if there is one.
	Resume(restore func(Checkpoint) error) error
	// Due reports whether it is time for a checkpoint.
	Due() bool
	// Save returns once the checkpoint is on disk.
	Save(Checkpoint) error
	// Confirm says that all parties have saved the newest checkpoint.
	Confirm()
}
