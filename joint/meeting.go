package joint

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/messages"
)

// meeting is one member's side of agreeing on runs. It does no I/O.
//
// Each call draws a random ticket. A member that has every party's ticket announces their digest,
// which names the run, and starts once all have announced the same. From then on it announces no
// other until the call ends. A peer may give up at that very moment: those who have started then fail,
// and the rest go on waiting. Their parties drop the failed run's messages, which name that run.
// Members repeat their whole state, so any message may be lost.
type meeting struct {
	self  int
	terms []byte
	// life and sent go into each header, so that an overtaken message can be dropped.
	life, sent uint64
	// latest holds each peer's last message, or nil.
	latest []*messages.Meet

	// ticket is zero between calls, and run until all tickets are known.
	ticket, run uint64
	topic       []byte
	// tickets holds those of the run, by party, while it is running. started names the last run.
	tickets []uint64
	started uint64
}

// newTicket never returns zero.
func newTicket() uint64 {
	var b [8]byte
	_, _ = rand.Read(b[:]) // it never fails
	return binary.LittleEndian.Uint64(b[:]) | 1
}

func (m *meeting) open(topic []byte) { m.ticket, m.topic = newTicket(), topic }

func (m *meeting) close() { m.ticket, m.run, m.topic, m.tickets = 0, 0, nil, nil }

func (m *meeting) message(to int) *messages.Meet {
	m.sent++
	return &messages.Meet{
		Header: &messages.Header{Run: m.life, Step: m.sent}, Terms: bytes.Clone(m.terms), Topic: bytes.Clone(m.topic),
		Ticket: m.ticket, Heard: m.latest[to].GetTicket(), Run: m.run, Started: m.started,
	}
}

// hear records a peer's message, and reports whether the peer needs an answer.
func (m *meeting) hear(peer int, in *messages.Meet) (answer bool) {
	last := m.latest[peer]
	if last != nil && in.GetHeader().GetRun() == last.GetHeader().GetRun() && in.GetHeader().GetStep() <= last.GetHeader().GetStep() {
		return false
	}
	m.latest[peer] = in
	return in.GetTicket() != 0 && (m.ticket == 0 || in.GetTicket() != last.GetTicket() || in.GetHeard() != m.ticket)
}

// fresh returns a peer's last message if it was sent during this call, or else nil.
func (m *meeting) fresh(peer int) *messages.Meet {
	if in := m.latest[peer]; in.GetHeard() == m.ticket {
		return in
	}
	return nil
}

// where lists the peers whose fresh message, which may be nil, passes a test.
func (m *meeting) where(test func(peer int, in *messages.Meet) bool) (peers []int) {
	for peer := range m.latest {
		if peer != m.self && test(peer, m.fresh(peer)) {
			peers = append(peers, peer)
		}
	}
	return peers
}

// differing lists the peers with other terms.
func (m *meeting) differing() []int {
	return m.where(func(_ int, in *messages.Meet) bool { return in != nil && !bytes.Equal(in.GetTerms(), m.terms) })
}

// absent lists the peers with no call on this topic.
func (m *meeting) absent() []int {
	return m.where(func(_ int, in *messages.Meet) bool {
		return in.GetTicket() == 0 || !bytes.Equal(in.GetTopic(), m.topic)
	})
}

// missing lists the peers that keep the run from starting: the absent, or else those that lack a ticket.
func (m *meeting) missing() []int {
	if absent := m.absent(); absent != nil {
		return absent
	}
	return m.where(func(_ int, in *messages.Meet) bool { return in.GetRun() != m.run })
}

// advance works out the run of a call that waits, and starts it if all agree.
func (m *meeting) advance() (started bool) {
	if m.run = 0; m.absent() != nil {
		return false
	}
	var tickets []uint64
	var text []byte
	for party, in := range m.latest {
		ticket := in.GetTicket()
		if party == m.self {
			ticket = m.ticket
		}
		tickets, text = append(tickets, ticket), binary.LittleEndian.AppendUint64(text, ticket)
	}
	sum := sha256.Sum256(text)
	if m.run = binary.LittleEndian.Uint64(sum[:]) | 1; m.missing() != nil {
		return false
	}
	m.tickets, m.started = tickets, m.run
	return true
}

// deserter returns a peer to blame if some peer agreed to the running run but will never start it.
// One that did start says for itself how its part ends.
func (m *meeting) deserter() (peer int, found bool) {
	stuck := m.where(func(_ int, in *messages.Meet) bool {
		return in != nil && in.GetRun() != m.run && in.GetStarted() != m.run
	})
	if stuck == nil {
		return 0, false
	}
	// A peer that still has its ticket has only seen another give up.
	gone := m.where(func(peer int, in *messages.Meet) bool { return in != nil && in.GetTicket() != m.tickets[peer] })
	return append(gone, stuck...)[0], true
}

// awaited reports whether a peer is still in the last run, and so may need this member's messages.
func (m *meeting) awaited() bool {
	return m.started != 0 && slices.ContainsFunc(m.latest, func(in *messages.Meet) bool { return in.GetRun() == m.started })
}
