package actors

import (
	"cmp"
	"errors"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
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

// Start tells a party's actor to begin. The actors of all parties must exist by then.
type Start struct {
	// Peers holds the PIDs of all parties, local or remote, in the order of Public.Parties.
	// It includes the receiver's own, and is the same at every party.
	Peers []*actor.PID
	// ReportTo is a local actor. It gets *Progress a few times a second, and then the *PartyResult.
	// If it is nil, the sender of Start gets only the *PartyResult, so that RequestFuture works.
	ReportTo *actor.PID
}

// Stop ends the run at all parties, with the best assignment so far. Send it to any one of them.
// It needs all parties to have started. To give up on one that never does, stop the actor.
type Stop struct{}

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

// PeerError says that a run failed because another party failed or could not be reached.
// With state directories, a new run resumes once that party is back.
type PeerError struct {
	Party int
	Name  string
	// Witness, if not empty, names another party, which was the first to miss this one.
	// The fault may then lie in the link between those two.
	Witness string
}

func (e *PeerError) Error() string { return (*party.PeerError)(e).Error() }

// hosted is a party's actor: the agent, behind the messages above.
type hosted struct {
	agent        *party.Agent
	result       PartyResult
	reportTo     *actor.PID
	wantProgress bool
}

func spawn(parent actor.SpawnerContext, name string, c party.Config) (*actor.PID, error) {
	c.Refusal = party.Mark(c.Refusal, ErrInvalid)
	h := &hosted{result: blankResult(c)}
	h.agent = party.NewAgent(c, h)
	props := actor.PropsFromFunc(h.receive, actor.WithSupervisor(party.StopOnFailure))
	if name == "" {
		return parent.SpawnPrefix(props, "pcsyncbb"), nil
	}
	return parent.SpawnNamed(props, name)
}

func blankResult(c party.Config) PartyResult {
	return PartyResult{Party: c.Self, Name: c.Names[c.Self], Stats: Stats{Algorithm: Algorithm(c.Algorithm), Parties: len(c.Names), Threshold: c.Threshold, Bits: c.Bits}}
}

func (h *hosted) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *Start:
		if h.reportTo == nil {
			if h.reportTo, h.wantProgress = m.ReportTo, m.ReportTo != nil; !h.wantProgress {
				h.reportTo = ctx.Sender()
			}
		}
		h.agent.Start(ctx, m.Peers)
	case *Stop:
		h.agent.Stop(ctx)
	default:
		h.agent.Receive(ctx)
	}
}

func (h *hosted) Progress(ctx actor.Context, c run.Counts, pool int) {
	if h.wantProgress {
		ctx.Send(h.reportTo, &Progress{
			Party: h.result.Party, Comparisons: c.Comparisons, Rounds: c.Rounds, Improvements: c.Optima, Pool: pool,
			Done: c.Work.Done, Total: c.Work.Total,
		})
	}
}

func (h *hosted) Notice(ctx actor.Context, sentence string) {
	ctx.Logger().Info(sentence, "party", h.result.Name)
	if h.wantProgress {
		ctx.Send(h.reportTo, &Progress{Party: h.result.Party, Notice: sentence})
	}
}

func (h *hosted) Done(ctx actor.Context, report party.Report) {
	if h.reportTo != nil {
		ctx.Send(h.reportTo, h.result.with(report))
	}
}

// with fills in a blank result.
func (r PartyResult) with(report party.Report) *PartyResult {
	r.Stats.Comparisons, r.Stats.Rounds, r.Stats.Improvements = report.Comparisons, report.Rounds, report.Optima
	r.Stats.Messages, r.Stats.Bytes, r.Stats.Offline, r.Stats.Online = report.Messages, report.Bytes, report.Offline, report.Online
	r.Stats.ResumedRounds, r.earlier = report.Resumed, report.Earlier
	r.Stats.SimulatedOffline, r.Stats.SimulatedOnline = report.SimulatedOffline, report.SimulatedOnline
	r.Stats.AndGates, r.Stats.Bits = report.Gates, cmp.Or(report.Learned.Bits, r.Stats.Bits)
	r.Stats.GraphWidth, r.Stats.Algorithm = report.Learned.Width, cmp.Or(Algorithm(report.Learned.Algorithm), r.Stats.Algorithm)
	r.Stats.Sweeps, r.Sealed = report.Learned.Sweeps, report.Sealed
	var peer *party.PeerError
	switch {
	case errors.Is(report.Err, party.ErrHalted):
		r.Status, r.Values = Stopped, report.Values
	case errors.As(report.Err, &peer):
		r.Err = (*PeerError)(peer)
	case errors.Is(report.Err, algorithm.ErrRefused):
		r.Err = &OptionError{report.Err}
	case report.Err != nil:
		r.Err = report.Err
	case !report.Complete:
		r.Status, r.Values, r.Total = Stopped, report.Values, report.Total
	case report.Inexact && report.Values == nil:
		r.Status = Unsolved
	case report.Inexact:
		r.Status, r.Values, r.Total = Feasible, report.Values, report.Total
	case report.Values == nil:
		r.Status = Infeasible
	default:
		r.Status, r.Values, r.Total = Finished, report.Values, report.Total
	}
	return &r
}
