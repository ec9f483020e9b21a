package oblivious

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// order asks the maker for a batch, and made brings it.
type (
	order struct {
		party.Local
		kind, count int
		// spent is storage to use again.
		spent []byte
	}
	made struct {
		party.Local
		kind     int
		material []byte
	}
)

// pool hands out one kind of the back end's material in order, each unit once. It orders batches from
// the maker, a child actor, two ahead of the demand. That is public, so all parties order the same.
type pool struct {
	session *Session
	kind    int
	stock
	batches machine.Queue[[]byte]
	// front is the rest of the batch in use, and joined serves requests that span batches.
	inUse, front, joined, spent []byte
	expected, ordered, taken    int
}

// startMaker starts the child that fills the pools.
func (s *Session) startMaker() (err error) {
	m := &maker{}
	m.Channel = party.NewChannel(s.port.OfflineChild(), func(phase messages.Phase, data []byte) *messages.MaterialStep {
		return &messages.MaterialStep{Phase: phase, Data: data}
	}, func() error {
		key, err := prg.ReadKey(m.Random)
		if err != nil {
			return err
		}
		return m.run(s.scheme().maker(m.Link, s.port.Keys(), key.Stream(0)))
	})
	s.port.OnNote(func(note party.Note) {
		if batch, ok := note.(*made); ok {
			s.pools[batch.kind].batches.Push(batch.material)
		}
	})
	s.maker, err = s.port.SpawnChild(m.Actor, "material", m.receive)
	return err
}

// expect says that up to count more units will be taken.
func (p *pool) expect(count int) {
	p.expected = p.taken + count
	p.refill()
}

func (p *pool) refill() {
	largest := p.largest
	for p.ordered < max(p.taken, min(p.expected, p.taken+2*largest)) {
		// Past what was expected, batches are still large enough to be worth their messages.
		count := min(largest, max(p.expected-p.ordered, p.taken-p.ordered, largest/16))
		p.ordered += count
		p.session.port.Tell(p.session.maker, &order{kind: p.kind, count: count, spent: p.spent})
		p.spent = nil
	}
}

// take returns the next units. They last until the next call.
func (p *pool) take(units int) ([]byte, error) {
	p.taken += units
	p.refill()
	count := units * p.unit
	p.joined = p.joined[:0]
	for len(p.joined)+len(p.front) < count {
		p.joined = append(p.joined, p.front...)
		if err := p.session.await(p.batches.Ready); err != nil {
			return nil, err
		}
		p.spent, p.inUse = p.inUse, p.batches.Pop()
		p.front = p.inUse
	}
	rest := count - len(p.joined)
	last := p.front[:rest]
	if p.front = p.front[rest:]; len(p.joined) == 0 {
		return last, nil
	}
	p.joined = append(p.joined, last...)
	return p.joined, nil
}

// maker is the child that makes batches, with the makers of the other computing parties.
type maker struct {
	*party.Channel
	ctx    actor.Context
	orders machine.Queue[*order]
}

func (m *maker) receive(ctx actor.Context) error {
	m.ctx = ctx
	switch message := ctx.Message().(type) {
	case *messages.MaterialStep:
		m.Deliver(message)
	case *order:
		m.orders.Push(message)
	case *actor.Stopping:
		m.Machine.Close()
	}
	_, err := m.Machine.Step()
	return err
}

func (m *maker) run(batch func(*order) ([]byte, error)) error {
	for {
		o, err := m.orders.Next(m.Machine)
		if err != nil {
			return err
		}
		material, err := batch(o)
		if err != nil {
			return err
		}
		m.ctx.Send(m.Agent(), &made{kind: o.kind, material: material})
	}
}
