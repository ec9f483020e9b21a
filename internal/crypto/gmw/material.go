package gmw

import (
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/binaryot"
)

// Kind is a kind of material. A unit of it has a record for each other computing party, with
// eight random OTs in each direction: choices r, the chosen messages m_r, and the offered m_0 and m_1.
type Kind int

const (
	// Triples has messages of one bit. An OT in each direction is a multiplication triple of that pair.
	// Unlike a triple of the whole committee, it needs no correction bytes, and a layer still takes one hop.
	Triples Kind = iota
	// Rows has messages that are keys, from which pads of any length are drawn.
	Rows
	// Kinds is their number.
	Kinds
)

// PerUnit is the number of products, or of rows, that a unit serves.
const PerUnit = 8

// The messages of a record, in order. They follow its byte of choices.
const (
	chosen = iota
	offered0
	offered1
)

// width is the length of eight messages.
func (k Kind) width() int { return [Kinds]int{1, PerUnit * tccr.Size}[k] }

func (k Kind) recordSize() int { return 1 + 3*k.width() }

// UnitSize is the length of a unit in bytes, at a threshold.
func (k Kind) UnitSize(t int) int { return t * k.recordSize() }

// records is the part of some units that is for one peer.
type records struct {
	material      []byte
	stride, width int
}

func (k Kind) records(material []byte, t, peer int) records {
	return records{material[min(len(material), peer*k.recordSize()):], k.UnitSize(t), k.width()}
}

func (r records) choices(unit int) *byte { return &r.material[unit*r.stride] }

func (r records) messages(unit, which int) []byte {
	return r.material[unit*r.stride+1+which*r.width:][:r.width]
}

// store keeps the keys of OTs from some number on, or the lowest bit of each.
func (r records) store(first, which int, keys []byte) {
	const size = PerUnit * tccr.Size
	for unit := first / PerUnit; len(keys) > 0; unit, keys = unit+1, keys[size:] {
		k, messages := (*[size]byte)(keys), r.messages(unit, which)
		if r.width == size {
			copy(messages, k[:])
		} else {
			messages[0] = k[0]&1 | k[16]&1<<1 | k[32]&1<<2 | k[48]&1<<3 | k[64]&1<<4 | k[80]&1<<5 | k[96]&1<<6 | k[112]<<7
		}
	}
}

// Maker makes material with the Makers of the other computing parties, which get the same calls.
type Maker struct {
	peers     []int
	link      link.Link
	random    *prg.Stream
	receivers []*binaryot.SoftReceiver
	senders   []*binaryot.SoftSender
}

// NewMaker returns a computing party's. random is its own secret.
func NewMaker(self, t int, l link.Link, random *prg.Stream) *Maker {
	return &Maker{peers: peers(self, t), link: l, random: random}
}

// meet runs the base OTs with every peer, in both directions.
func (m *Maker) meet() error {
	accept := make([]func([]byte) (*binaryot.SoftReceiver, []byte, error), len(m.peers))
	finish := make([]func([]byte) (*binaryot.SoftSender, error), len(m.peers))
	m.receivers, m.senders = make([]*binaryot.SoftReceiver, len(m.peers)), make([]*binaryot.SoftSender, len(m.peers))
	for i, peer := range m.peers {
		var offer []byte
		offer, accept[i] = binaryot.OfferSoft(m.random)
		m.link.Send(peer, link.InputKeys, offer)
	}
	err := m.hear(link.InputKeys, binaryot.SoftOfferSize, func(i int, offer []byte) (answer []byte, err error) {
		answer, finish[i], err = binaryot.AnswerSoft(m.random, offer)
		return answer, err
	})
	if err != nil {
		return err
	}
	err = m.hear(link.InputKeys, binaryot.SoftAnswerSize, func(i int, answer []byte) (trees []byte, err error) {
		m.receivers[i], trees, err = accept[i](answer)
		return trees, err
	})
	if err != nil {
		return err
	}
	return m.hear(link.InputKeys, binaryot.SoftTreesSize, func(i int, trees []byte) (_ []byte, err error) {
		m.senders[i], err = finish[i](trees)
		return nil, err
	})
}

// hear takes a message from each peer, and sends any reply.
func (m *Maker) hear(phase link.Phase, size int, handle func(i int, message []byte) (reply []byte, err error)) error {
	for i, peer := range m.peers {
		message, err := m.link.Recv(peer, phase, size)
		if err != nil {
			return err
		}
		reply, err := handle(i, message)
		if err != nil {
			return fmt.Errorf("message from party %d of the list: %w", peer+1, err)
		}
		if reply != nil {
			m.link.Send(peer, phase, reply)
		}
	}
	return nil
}

// Make returns new units, in the storage of spent if that is large enough.
func (m *Maker) Make(kind Kind, spent []byte, units int) ([]byte, error) {
	if m.senders == nil {
		if err := m.meet(); err != nil {
			return nil, err
		}
	}
	t, count := len(m.peers), PerUnit*units
	material := slices.Grow(spent[:0], units*kind.UnitSize(t))[:units*kind.UnitSize(t)]
	for i, peer := range m.peers {
		r := kind.records(material, t, i)
		m.link.Send(peer, link.Deal, m.receivers[i].Extend(count, func(first int, choices, keys []byte) {
			for unit, eight := range choices {
				*r.choices(first/PerUnit + unit) = eight
			}
			r.store(first, chosen, keys)
		}))
	}
	return material, m.hear(link.Deal, binaryot.SoftSize(count), func(i int, message []byte) ([]byte, error) {
		r := kind.records(material, t, i)
		return nil, m.senders[i].Extend(count, message, func(first int, keys [2][]byte) {
			r.store(first, offered0, keys[0])
			r.store(first, offered1, keys[1])
		})
	})
}
