package main

import (
	"fmt"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// The host's own messages.
type (
	// prepare asks a clinic for the PID of its party.
	prepare struct{}
	// negotiate gives it all parties' PIDs, and asks for the notice that it posts for its staff.
	negotiate struct{ parties []*actor.PID }
)

// clinic is a host actor. Its costs go to its own party, and to no one else.
type clinic struct {
	self     int
	overtime []dcop.Cost // by night
	party    *actor.PID
	asker    *actor.PID
}

func clinicProps(self int, overtime []dcop.Cost) *actor.Props {
	// A party runs once, so there is nothing to restart.
	stop := actor.NewOneForOneStrategy(0, 0, func(any) actor.Directive { return actor.StopDirective })
	return actor.PropsFromProducer(func() actor.Actor { return &clinic{self: self, overtime: overtime} }, actor.WithSupervisor(stop))
}

func (c *clinic) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *prepare:
		var err error
		if c.party, err = (actors.Party{View: c.view()}).Spawn(ctx, ""); err != nil {
			ctx.Respond(err)
			return
		}
		ctx.Respond(c.party)
	case *negotiate:
		c.asker = ctx.Sender()
		ctx.Send(c.party, &actors.Start{Peers: m.parties, ReportTo: ctx.Self()})
	case *actors.Progress:
		ctx.Logger().Debug("negotiating", "clinic", names[c.self], "comparisons", m.Comparisons)
	case *actors.PartyResult:
		c.postNotice(ctx, m)
	}
}

// view has one variable for each clinic: its night. A clinic's level is its position in names.
func (c *clinic) view() dcop.View {
	view := dcop.View{
		Public: dcop.Public{Parties: names, LevelSpan: mostOvertime, Forbids: true},
		Party:  c.self,
		Tables: []dcop.Table{{Scope: []int{c.self}, Costs: c.overtime}},
	}
	// No two clinics take the same night. Both clinics of a pair give this same table.
	differ := make([]dcop.Cost, len(nights)*len(nights))
	for night := range nights {
		differ[night*len(nights)+night] = dcop.Forbidden
	}
	for other, name := range names {
		view.Public.Levels = append(view.Public.Levels, dcop.Level{Name: name, Owner: other, Size: len(nights)})
		if other != c.self {
			view.Tables = append(view.Tables, dcop.Table{Scope: []int{min(c.self, other), max(c.self, other)}, Costs: differ})
		}
	}
	return view
}

// postNotice acts on the result, which holds this clinic's night and no other's.
func (c *clinic) postNotice(ctx actor.Context, result *actors.PartyResult) {
	switch {
	case result.Err != nil:
		ctx.Send(c.asker, fmt.Errorf("%s: %w", result.Name, result.Err))
	case result.Status != actors.Finished:
		ctx.Send(c.asker, fmt.Errorf("%s: no rota: %s", result.Name, result.Status))
	default:
		night := result.Values[c.self]
		ctx.Send(c.asker, fmt.Sprintf("%s is on call on %s, and sets aside %d for overtime.", result.Name, nights[night], c.overtime[night]))
	}
}
