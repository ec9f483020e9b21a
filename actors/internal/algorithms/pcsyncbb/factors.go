package pcsyncbb

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb/search"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// maxSpareFactors caps the factors under one key that nobody has asked for yet.
const maxSpareFactors = 256

// makeFactor is the pool's note to itself. A factor takes milliseconds, so each gets a turn of its own.
type makeFactor struct{ party.Local }

// factorPool stands in for transferPool with Paillier shares. It makes random factors under this
// party's key and under those of its earlier neighbours, and hands each out once.
type factorPool struct {
	*party.Actor
	needs   []search.Need
	stocks  map[int]*factorStock // by the key's owner
	request *takeTransfers
	working bool
}

type factorStock struct {
	search.Factors
	taken int
}

func newFactorPool(s *party.Actor, needs []search.Need) *factorPool {
	p := &factorPool{Actor: s, needs: needs, stocks: map[int]*factorStock{}}
	for _, need := range needs {
		p.stocks[p.keyOwner(need)] = &factorStock{}
	}
	return p
}

func (p *factorPool) keyOwner(need search.Need) int {
	if need.Chooser {
		return p.Self
	}
	return need.Peer
}

func (p *factorPool) receive(ctx actor.Context) (err error) {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		err = p.start()
	case *takeTransfers:
		p.request = m
	case *makeFactor:
		p.working = false
		err = p.makeOne(p.lowest())
	case messages.Message:
		if err = p.accept(m); err != nil {
			err = p.Blame(party.Sender(m), err)
		}
	default:
		return nil
	}
	p.serve(ctx)
	if err == nil && !p.working && p.lowest() != nil {
		p.working = true
		ctx.Send(ctx.Self(), &makeFactor{})
	}
	return err
}

// start makes this attempt's key, if the party ever chooses, and sends it to those it chooses from.
func (p *factorPool) start() (err error) {
	own := p.stocks[p.Self]
	if own == nil {
		return nil
	}
	if own.Private, err = paillier.GenerateKey(p.Random); err != nil {
		return err
	}
	own.Public = &own.Private.PublicKey
	told := map[int]bool{}
	for _, need := range p.needs {
		if need.Chooser && !told[need.Peer] {
			told[need.Peer] = true
			p.Send(need.Peer, &messages.TransferOffer{Data: own.Public.Bytes()})
		}
	}
	return nil
}

func (p *factorPool) accept(m messages.Message) (err error) {
	offer, ok := m.(*messages.TransferOffer)
	s := p.stocks[party.Sender(m)]
	if !ok || s == nil || s.Public != nil {
		return machine.ErrUnexpected
	}
	p.Use(m)
	s.Public, err = paillier.ParsePublicKey(offer.GetData())
	return err
}

// lowest returns the stock that the search waits for, or else one that is under its mark.
func (p *factorPool) lowest() *factorStock {
	if p.request != nil {
		if s := p.stocks[p.keyOwner(p.request.needs[0])]; s.Public != nil {
			return s
		}
	}
	for _, need := range p.needs {
		if s := p.stocks[p.keyOwner(need)]; s.Public != nil && len(s.Unused) < min(maxSpareFactors, 2+s.taken/16) {
			return s
		}
	}
	return nil
}

func (p *factorPool) makeOne(s *factorStock) error {
	if s == nil {
		return nil
	}
	draw := s.Public.Factor
	if s.Private != nil {
		draw = s.Private.Factor
	}
	factor, err := draw(p.Random)
	if err == nil {
		s.Unused = append(s.Unused, factor)
	}
	return err
}

func (p *factorPool) serve(ctx actor.Context) {
	if p.request == nil {
		return
	}
	s, count := p.stocks[p.keyOwner(p.request.needs[0])], p.request.count
	if s.Public == nil || len(s.Unused) < count {
		return
	}
	taken := search.Factors{Private: s.Private, Public: s.Public, Unused: cut(&s.Unused, count)}
	s.taken, p.request = s.taken+count, nil
	ctx.Send(p.Agent(), &transfersTaken{transfers: []search.Transfers{{Factors: taken}}})
}
