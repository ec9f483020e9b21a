package party

import (
	"slices"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// compareShares asks for a round of comparisons. The agent of party to gets compared.
type compareShares struct {
	local
	shares []uint64
	to     int
}

type compared struct {
	local
	below []bool
}

// comparator runs the online phase, one round after another.
type comparator struct {
	*channel
	ctx        actor.Context
	party      *compare.Party
	supervisor *actor.PID
	rounds     machine.Queue[*compareShares]
	lots       machine.Queue[[]compare.Lot]
}

func newComparator(s *self, p *compare.Party, supervisor *actor.PID) *comparator {
	c := &comparator{party: p, supervisor: supervisor}
	c.channel = newChannel(s, func(phase messages.Phase, data []byte) stepMessage {
		return &messages.CompareStep{Phase: phase, Data: data}
	}, c.run)
	return c
}

func (c *comparator) receive(ctx actor.Context) error {
	c.ctx = ctx
	switch m := ctx.Message().(type) {
	case *messages.CompareStep:
		c.deliver(m)
	case *compareShares:
		c.rounds.Push(m)
	case *circuitsTaken:
		c.lots.Push(m.lots)
	case *actor.Stopping:
		c.machine.Close()
	}
	_, err := c.machine.Step()
	return err
}

func (c *comparator) run() error {
	for {
		round, err := c.rounds.Next(c.machine)
		if err != nil {
			return err
		}
		var below []bool
		// A round too wide for the pool is taken in parts.
		for shares := range slices.Chunk(round.shares, poolLimit(c.party)/2) {
			c.ctx.Send(c.supervisor, &takeCircuits{count: len(shares), reply: c.ctx.Self()})
			lots, err := c.lots.Next(c.machine)
			if err != nil {
				return err
			}
			part, err := c.party.Compare(c, lots, shares, round.to)
			if err != nil {
				return err
			}
			below = append(below, part...)
		}
		if round.to == c.Self {
			c.ctx.Send(c.agent, &compared{below: below})
		}
	}
}
