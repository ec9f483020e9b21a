package actors

import (
	"context"
	"errors"
	"time"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Status says how a run ended. The values are those of the command line's JSON.
type Status string

// The ways in which a run ends without an error.
const (
	Finished   Status = "FINISHED"   // the assignment is proven optimal
	Infeasible Status = "INFEASIBLE" // no assignment meets the hard constraints
	Feasible   Status = "FEASIBLE"   // the assignment meets the hard constraints, but is not proven optimal
	Unsolved   Status = "UNSOLVED"   // none was found that meets them, though there may be one
	TimedOut   Status = "TIMEOUT"    // the context's deadline passed
	Stopped    Status = "STOPPED"    // the run was cancelled
)

// Ending returns the status of a run that ended early under ctx: TimedOut or Stopped.
func Ending(ctx context.Context) Status {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return TimedOut
	}
	return Stopped
}

// Result is the outcome of Solve.
type Result struct {
	Status Status
	// Assignment holds, for each variable of the problem, a position in its domain.
	// It is nil if no assignment was found.
	Assignment []int
	Stats      Stats
}

// ApplyBound drops an assignment that misses the problem's Bound, which the parties do not know.
// Solve calls it, and so must a caller of Merge. A nil Result stays as it is.
func (r *Result) ApplyBound(problem *dcop.Problem) {
	if r == nil || problem.Bound == nil || r.Assignment == nil {
		return
	}
	if _, feasible := problem.Evaluate(r.Assignment); feasible {
		return
	}
	r.Assignment = nil
	switch r.Status {
	case Finished:
		r.Status = Infeasible
	case Feasible:
		r.Status = Unsolved
	}
}

// Stats describes the work of a run. After a resume, Comparisons, Rounds and Improvements
// include the earlier attempts.
type Stats struct {
	// Parties counts helpers too.
	Parties   int
	Threshold int
	// Bits is the paper's ℓ: the width of the shares.
	Bits         int
	Comparisons  int64
	Rounds       int64
	Improvements int64
	// AndGates counts the AND gates of an oblivious algorithm, whose Rounds are its layers.
	AndGates int64
	// GraphWidth is the width at which Elimination ran.
	GraphWidth int
	// Sweeps is the number that annealing planned.
	Sweeps int
	// ResumedRounds is how many of the Rounds came from a checkpoint.
	ResumedRounds int64
	// Messages and Bytes count what parties sent to each other, as protobuf.
	Messages int64
	Bytes    int64
	// Offline is the time that actors spent on garbling and on oblivious transfers, and
	// Online the time on the search and on comparisons. Both are summed over the parties.
	Offline time.Duration
	Online  time.Duration
	// With Protocol.Simulate, these are the longest chains of dependent computation in each phase:
	// its time with a core for each party, no network delay, and the other phase out of the way.
	SimulatedOffline time.Duration
	SimulatedOnline  time.Duration
	// Algorithm is the one that ran.
	Algorithm Algorithm
}

// Progress is a snapshot of a run. All of it is public to the parties.
type Progress struct {
	// Party is the one that reports.
	Party        int
	Comparisons  int64
	Rounds       int64
	Improvements int64
	// Pool is the number of garbled circuits that are ready for use.
	Pool int
	// Done is the part of Total that is behind the run. Both are zero unless the work is known ahead.
	Done, Total int64
	// Notice, if not empty, is a sentence for the operator, such as why the run goes back to an
	// earlier checkpoint. It comes with no counts.
	Notice string `json:",omitempty"`
}

// PartyResult is what one party knows at the end.
type PartyResult struct {
	// Party and Name say whose result this is.
	Party int
	Name  string
	// Err is set if the run failed, and Status, Values and Total then mean nothing.
	Err error
	// Status is Finished, Infeasible, Feasible, Unsolved or Stopped.
	Status Status
	// Values maps each of the party's own levels to a position in its domain.
	// It is nil if no assignment was found.
	Values map[int]int
	// Total is set with Protocol.RevealTotal, if the run finished or annealing opened its best at a stop.
	Total *dcop.Cost
	// Stats has only this party's messages and time.
	Stats Stats
	// Sealed is set by ReadCheckpoint for an answer that is stored as shares. The Status is then Stopped,
	// since it takes a run of all parties to open it, but the file is that of a run that ended.
	Sealed bool `json:",omitempty"`

	// earlier is the optimum before Values. Parties that are halted may be one optimum apart.
	earlier map[int]int
}

// IgnoreDeadLetterLogging keeps the party's values out of the host's log.
func (*PartyResult) IgnoreDeadLetterLogging() {}
