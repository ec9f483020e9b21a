package pcsyncbb

import (
	"slices"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// compareShares asks for a round of comparisons. The agent of party to gets compared.
type compareShares struct {
	party.Local
	shares []uint64
	to     int
}

type compared struct {
	party.Local
	below []bool
}

// comparator runs the online phase, one round after another.
type comparator struct {
	*party.Channel
	ctx        actor.Context
	party      *compare.Party
	supervisor *actor.PID
	rounds     machine.Queue[*compareShares]
	lots       machine.Queue[[]compare.Lot]
}

func newComparator(s *party.Actor, p *compare.Party, supervisor *actor.PID) *comparator {
	c := &comparator{party: p, supervisor: supervisor}
	c.Channel = party.NewChannel(s, func(phase messages.Phase, data []byte) *messages.CompareStep {
		return &messages.CompareStep{Phase: phase, Data: data}
	}, c.run)
	return c
}

func (c *comparator) receive(ctx actor.Context) error {
	c.ctx = ctx
	switch m := ctx.Message().(type) {
	case *messages.CompareStep:
		c.Deliver(m)
	case *compareShares:
		c.rounds.Push(m)
	case *circuitsTaken:
		c.lots.Push(m.lots)
	case *actor.Stopping:
		c.Machine.Close()
	}
	_, err := c.Machine.Step()
	return err
}

func (c *comparator) run() error {
	for {
		round, err := c.rounds.Next(c.Machine)
		if err != nil {
			return err
		}
		var below []bool
		// A round too wide for the pool is taken in parts.
		for shares := range slices.Chunk(round.shares, poolLimit(c.party)/2) {
			c.ctx.Send(c.supervisor, &takeCircuits{count: len(shares), reply: c.ctx.Self()})
			lots, err := c.lots.Next(c.Machine)
			if err != nil {
				return err
			}
			part, err := c.party.Compare(c.Link, lots, shares, round.to)
			if err != nil {
				return err
			}
			below = append(below, part...)
		}
		if round.to == c.Self {
			c.ctx.Send(c.Agent(), &compared{below: below})
		}
	}
}
