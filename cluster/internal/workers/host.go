package workers

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// host is the parent of one attempt's agents on a node. It reports to the submitter, and its
// folder lasts only as long as it does.
type host struct {
	attempt uint64
	driver  *actor.PID
	dir     string
	metrics *metrics
	guests  map[int]*guest // by party
}

type guest struct {
	pid *actor.PID
	// dir is the state directory, and shown what errors call it.
	dir, shown string
	// copied names the checkpoints that the submitter has been sent, or sent itself.
	copied map[string]bool
}

func (h *host) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *Order:
		h.obey(ctx, m)
	case *actors.Progress:
		h.copyCheckpoints(ctx, m.Party)
		if data, err := json.Marshal(m); err == nil && m.Party == 0 {
			h.report(ctx, m.Party, &Report_Progress{data})
		}
	case *actors.PartyResult:
		if h.blameNode(ctx, m.Err) {
			return
		}
		if _, refused := errors.AsType[*actors.OptionError](m.Err); refused {
			h.report(ctx, m.Party, &Report_Refused{h.guests[m.Party].explain(m.Err)})
			return
		}
		h.copyCheckpoints(ctx, m.Party)
		h.metrics.count(m.Stats)
		h.report(ctx, m.Party, &Report_Done{h.guests[m.Party].done(*m)})
	case *actor.Stopped:
		_ = os.RemoveAll(h.dir) // what stays goes when the node stops or starts
	}
}

func (h *host) report(ctx actor.Context, party int, kind isReport_Kind) {
	send(ctx, h.driver, &Report{Attempt: h.attempt, Party: uint32(party), Kind: kind})
}

func (h *host) obey(ctx actor.Context, order *Order) {
	switch kind := order.GetKind().(type) {
	case *Order_Place:
		h.guests = map[int]*guest{}
		for _, part := range kind.Place.GetParts() {
			party := int(part.GetParty())
			g := &guest{dir: filepath.Join(h.dir, partyName(party)), copied: map[string]bool{}}
			if err := g.spawn(ctx, part); err != nil {
				if !h.blameNode(ctx, err) {
					h.report(ctx, party, &Report_Refused{g.explain(err)})
				}
				return
			}
			h.guests[party] = g
		}
		h.report(ctx, 0, &Report_Placed{})
	case *Order_Begin:
		var peers []*actor.PID
		for party, address := range kind.Begin.GetAddresses() {
			peers = append(peers, actor.NewPID(address, ctx.Self().GetId()+"/"+partyName(party)))
		}
		for _, g := range h.guests {
			ctx.Send(g.pid, &actors.Start{Peers: peers, ReportTo: ctx.Self()})
		}
	case *Order_Halt:
		for _, g := range h.guests {
			ctx.Send(g.pid, &actors.Stop{})
		}
	}
}

// spawn leaves the checks on the settings to the solver.
func (g *guest) spawn(ctx actor.Context, part *Part) error {
	index := int(part.GetParty())
	if part.GetBench() != nil {
		options, err := decode[actors.BenchOptions](part.GetBench())
		if err == nil {
			g.pid, err = options.Spawn(ctx, partyName(index), index)
		}
		return err
	}
	party, err := decode[actors.Party](part.GetSearch())
	if err != nil {
		return err
	}
	if party.View.Party != index {
		return fmt.Errorf("the view is not that of party %d", index)
	}
	// A baseline keeps no checkpoints, so a new attempt starts it afresh.
	if g.shown = party.StateDir; g.shown != "" || party.Protocol.Algorithm.Traits().Resumes {
		party.StateDir = g.dir
	}
	for name, data := range part.GetCheckpoints() {
		if !isCheckpoint(name) {
			return errors.New("a checkpoint's name is not valid")
		}
		// These copies die with the attempt, so they need not be written atomically.
		if err := cmp.Or(os.MkdirAll(g.dir, 0o700), os.WriteFile(filepath.Join(g.dir, name), data, 0o600)); err != nil {
			return err
		}
		g.copied[name] = true
	}
	g.pid, err = party.Spawn(ctx, partyName(index))
	return err
}

// explain names the user's own state directory in an error about a checkpoint that came from there.
func (g *guest) explain(err error) string {
	message := err.Error()
	if g.shown != "" {
		for name := range g.copied {
			message = strings.ReplaceAll(message, filepath.Join(g.dir, name), filepath.Join(g.shown, name))
		}
	}
	return text(message)
}

func (g *guest) done(result actors.PartyResult) *Done {
	failure := result.Err
	result.Err = nil
	data, err := json.Marshal(result)
	done := &Done{Result: data}
	if err = cmp.Or(failure, err); err != nil {
		_, done.PeerLost = errors.AsType[*actors.PeerError](err)
		done.Error = g.explain(err)
	}
	return done
}

// copyCheckpoints sends a party's new checkpoints. One that has gone meanwhile has a successor.
func (h *host) copyCheckpoints(ctx actor.Context, party int) {
	g := h.guests[party]
	names, _ := listCheckpoints(g.dir)
	for _, name := range names {
		if g.copied[name] {
			continue
		}
		if data, err := os.ReadFile(filepath.Join(g.dir, name)); err == nil {
			g.copied[name] = true
			h.report(ctx, party, &Report_Saved{&Checkpoint{Name: name, Data: data}})
		}
	}
}
