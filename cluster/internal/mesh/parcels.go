package mesh

import (
	"slices"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"
)

const (
	// window is how many bytes of parcels may be on their way to one peer. The rest waits at the
	// sender, so that pings, and with them Close, never queue behind much.
	window = 1 << 20
	// PieceSize is a good size for the pieces of something large.
	PieceSize = window / 8
)

// parcel is the pieces of one whole, or those that are still to go.
type parcel struct {
	from, to *actor.PID
	pieces   []proto.Message
}

// Send sends the pieces of one whole from an actor of a mesh that has joined, no faster than the peer
// takes them. Wholes for one peer keep their order. What waits is dropped if the peer goes down.
// When the mesh closes, a whole of one piece still goes, and a longer one is cut short.
func Send[M proto.Message](ctx actor.SenderContext, to *actor.PID, pieces []M) {
	item := &parcel{from: ctx.Self(), to: to}
	for _, piece := range pieces {
		item.pieces = append(item.pieces, piece)
	}
	if len(pieces) > 0 {
		ctx.Send(ctx.ActorSystem().NewLocalPID(monitorName), item)
	}
}

// IgnoreDeadLetterLogging keeps the content out of logs.
func (*parcel) IgnoreDeadLetterLogging() {}

// outbox paces the parcels for one peer. A Pong covers all that went before its Ping.
type outbox struct {
	waiting []*parcel
	// These count bytes: all that have gone, that had at the last mark, and that have arrived.
	sent, marked, arrived int64
	marks                 []mark
}

// mark is how many bytes had gone before the first Ping with a number.
type mark struct {
	number uint64
	sent   int64
}

func (m *monitor) post(ctx actor.Context, item *parcel) {
	m.meet(ctx, item.to.GetAddress())
	if p := m.peers[item.to.GetAddress()]; p != nil {
		p.waiting = append(p.waiting, item)
		m.pump(ctx, p)
	}
}

// pump sends what the window has room for.
func (m *monitor) pump(ctx actor.Context, p *peer) {
	for len(p.marks) > 0 && p.marks[0].number <= p.answered {
		p.arrived, p.marks = p.marks[0].sent, p.marks[1:]
	}
	for len(p.waiting) > 0 && (p.sent-p.arrived < window || m.flushed != nil) {
		next := p.waiting[0]
		p.sent += int64(proto.Size(next.pieces[0]))
		ctx.RequestWithCustomSender(next.to, next.pieces[0], next.from)
		if next.pieces = next.pieces[1:]; len(next.pieces) == 0 {
			p.waiting[0], p.waiting = nil, p.waiting[1:]
		}
		if p.sent-p.marked >= PieceSize {
			m.number++
			p.marked, p.marks = p.sent, append(p.marks, mark{m.number, p.sent})
			ctx.Request(p.pid, &Ping{Number: m.number})
		}
	}
}

// cutShort drops the wholes that have more than one piece to go.
func (o *outbox) cutShort() {
	o.waiting = slices.DeleteFunc(o.waiting, func(item *parcel) bool { return len(item.pieces) > 1 })
}
