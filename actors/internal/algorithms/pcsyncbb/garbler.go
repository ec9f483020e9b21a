package pcsyncbb

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// garbled carries a finished batch from its garbler to the supervisor, and later to the pool.
type garbled struct {
	party.Local
	batch    uint64
	material *compare.Material
}

// garbler builds one batch of material, with the garblers of the same batch at the other parties.
type garbler struct {
	*party.Channel
	result garbled
}

func newGarbler(s *party.Actor, p *compare.Party, batch uint64, count int) *garbler {
	g := &garbler{result: garbled{batch: batch}}
	g.Channel = party.NewChannel(s, func(phase messages.Phase, data []byte) *messages.GarbleStep {
		return &messages.GarbleStep{Batch: batch, Phase: phase, Data: data}
	}, func() (err error) {
		g.result.material, err = p.Prepare(g.Link, s.Random, batch, count)
		return err
	})
	return g
}

func (g *garbler) receive(ctx actor.Context) error {
	switch m := ctx.Message().(type) {
	case *messages.GarbleStep:
		g.Deliver(m)
	case *actor.Stopping:
		g.Machine.Close()
	}
	ended, err := g.Machine.Step()
	if ended && err == nil {
		ctx.Send(ctx.Parent(), new(g.result))
	}
	return err
}
