package party

import (
	"sync"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// bulkWindow is how many bytes of precomputation may be on their way to one peer. The rest waits
// at the sender, so that a round's messages never queue behind much of it.
const bulkWindow = 2 << 20

// line carries the messages to one peer.
type line struct {
	sync.Mutex
	pid      *actor.PID
	sent     uint64
	inFlight int // bulk bytes that no Credit has covered
	waiting  machine.Queue[messages.Message]
}

// bulkBytes is the size of a message of precomputation, and zero for any other.
func bulkBytes(m messages.Message) int {
	if bulk, ok := m.(messages.Bulk); ok {
		return 1 + bulk.BulkBytes()
	}
	return 0
}

// Send gives a message away to another party's agent.
func (s *Actor) Send(to int, m messages.Message) {
	m.SetHeader(&messages.Header{Run: s.run, From: uint32(s.Self), Clock: s.stamp()})
	l := &s.lines[to]
	l.Lock()
	defer l.Unlock()
	if bulkBytes(m) > 0 && l.inFlight >= bulkWindow {
		l.waiting.Push(m)
		return
	}
	s.transmit(to, m)
}

// credit lets more bulk messages go to a peer.
func (s *Actor) credit(to, bytes int) {
	l := &s.lines[to]
	l.Lock()
	defer l.Unlock()
	l.inFlight = max(0, l.inFlight-bytes)
	for l.waiting.Ready() && l.inFlight < bulkWindow {
		s.transmit(to, l.waiting.Pop())
	}
}

// transmit needs the line's lock.
func (s *Actor) transmit(to int, m messages.Message) {
	l := &s.lines[to]
	l.sent++
	l.inFlight += bulkBytes(m)
	m.GetHeader().Step = l.sent
	s.messages.Add(1)
	s.bytes.Add(int64(proto.Size(m)))
	if s.Network != nil {
		s.Network(s.Self, to, m, func() { s.root.RequestWithCustomSender(l.pid, m, s.agent) })
		return
	}
	s.root.RequestWithCustomSender(l.pid, m, s.agent)
}
