package pcsyncbb

import (
	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb/search"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/crypto/ot"
	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// extensionKeys caps the keys that one extension gives the offerer, at 128 KiB. The stock of
// one kind is at most two extensions beyond what the search has asked for.
const extensionKeys = 8192

func maxExtension(size int) int { return max(1, extensionKeys/size) }

// takeTransfers asks for count transfers of each kind. The agent gets transfersTaken.
type takeTransfers struct {
	party.Local
	needs []search.Need
	count int
}

type transfersTaken struct {
	party.Local
	transfers []search.Transfers
}

// stock holds unused transfers of one kind, oldest first. Both parties of a pair make them and
// take them in the same order.
type stock struct {
	made, asked int
	choices     []int // at the chooser
	keys        []byte
}

// transferPool makes random oblivious transfers and hands each out once. The chooser extends
// its stock ahead of its own demand, and the offerer follows. It serves one request at a time.
type transferPool struct {
	*party.Actor
	needs     []search.Need
	stocks    map[search.Need]*stock
	receivers map[int]*ot.Receiver
	senders   map[int]*ot.Sender
	accepted  map[int]bool // receivers whose base transfers are done
	offerers  map[int]bool // peers that this party offers to
	request   *takeTransfers
}

func newTransferPool(s *party.Actor, needs []search.Need) *transferPool {
	p := &transferPool{
		Actor: s, stocks: map[search.Need]*stock{}, receivers: map[int]*ot.Receiver{},
		senders: map[int]*ot.Sender{}, accepted: map[int]bool{}, offerers: map[int]bool{},
	}
	for _, need := range needs {
		if p.stocks[need] == nil {
			p.needs, p.stocks[need] = append(p.needs, need), &stock{}
		}
		p.offerers[need.Peer] = p.offerers[need.Peer] || !need.Chooser
	}
	return p
}

func (p *transferPool) receive(ctx actor.Context) error {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		return p.start()
	case *takeTransfers:
		p.request = m
		for _, need := range m.needs {
			p.stocks[need].asked += m.count
		}
	case messages.Message:
		if err := p.accept(m); err != nil {
			return p.Blame(party.Sender(m), err)
		}
	default:
		return nil
	}
	p.serve(ctx)
	p.refill()
	p.serve(ctx)
	return nil
}

// start opens the base transfers with each peer that this party chooses from.
func (p *transferPool) start() error {
	for _, need := range p.needs {
		if need.Chooser && p.receivers[need.Peer] == nil {
			receiver, offer, err := ot.NewReceiver(p.Random)
			if err != nil {
				return err
			}
			p.receivers[need.Peer] = receiver
			p.Send(need.Peer, &messages.TransferOffer{Data: offer})
		}
	}
	return nil
}

func (p *transferPool) accept(m messages.Message) error {
	peer := party.Sender(m)
	p.Use(m)
	switch m := m.(type) {
	case *messages.TransferOffer:
		if p.offerers[peer] && p.senders[peer] == nil {
			s, answer, err := ot.NewSender(p.Random, m.GetData())
			if err == nil {
				p.senders[peer] = s
				p.Send(peer, &messages.TransferAnswer{Data: answer})
			}
			return err
		}
	case *messages.TransferAnswer:
		if p.receivers[peer] != nil && !p.accepted[peer] {
			err := p.receivers[peer].Accept(m.GetData())
			p.accepted[peer] = err == nil
			return err
		}
	case *messages.TransferExtend:
		size, count := int(m.GetSize()), int(m.GetCount())
		s := p.stocks[search.Need{Peer: peer, Size: size}]
		if s != nil && p.senders[peer] != nil && count >= 1 && count <= maxExtension(size) {
			offered, err := p.senders[peer].Extend(size, count, m.GetMatrix())
			if err == nil {
				s.keys, s.made = append(s.keys, offered.Keys...), s.made+count
			}
			return err
		}
	}
	return machine.ErrUnexpected
}

// refill keeps one extension of each kind in stock. Extensions grow with the search.
func (p *transferPool) refill() {
	for _, need := range p.needs {
		if !need.Chooser || !p.accepted[need.Peer] {
			continue
		}
		s := p.stocks[need]
		count := min(maxExtension(need.Size), 64+s.asked/8)
		for s.made-s.asked < count {
			chosen, matrix := p.receivers[need.Peer].Extend(need.Size, count)
			s.choices, s.keys, s.made = append(s.choices, chosen.Choices...), append(s.keys, chosen.Keys...), s.made+count
			p.Send(need.Peer, &messages.TransferExtend{Size: uint32(need.Size), Count: uint32(count), Matrix: matrix})
		}
	}
}

func (p *transferPool) serve(ctx actor.Context) {
	if p.request == nil {
		return
	}
	for _, need := range p.request.needs {
		if s := p.stocks[need]; s.made < s.asked {
			return
		}
	}
	count := p.request.count
	taken := make([]search.Transfers, len(p.request.needs))
	for i, need := range p.request.needs {
		s := p.stocks[need]
		if need.Chooser {
			taken[i].Chosen = ot.Chosen{Choices: cut(&s.choices, count), Keys: cut(&s.keys, count*tccr.Size)}
		} else {
			taken[i].Offered = ot.Offered{Keys: cut(&s.keys, count*need.Size*tccr.Size)}
		}
	}
	p.request = nil
	ctx.Send(p.Agent(), &transfersTaken{transfers: taken})
}

// cut removes the first count items and returns them.
func cut[T int | byte | paillier.Factor](items *[]T, count int) []T {
	first := (*items)[:count:count]
	*items = (*items)[count:]
	return first
}
