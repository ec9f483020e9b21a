package actors

import (
	"cmp"
	"errors"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/internal/forget"
)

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
	props := forget.Props(h.receive, actor.WithSupervisor(party.StopOnFailure))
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
