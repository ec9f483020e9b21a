package joint

import (
	"fmt"
	"slices"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/eventstream"
	"github.com/asynkron/protoactor-go/remote"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

const (
	// repeatInterval is how often a member with a call repeats its state.
	repeatInterval = 250 * time.Millisecond
	// linger is the longest that Close waits for the peers.
	linger = 10 * time.Second
)

// The desk's local messages.
type (
	// local keeps a message, and the costs or values in it, out of the dead-letter log.
	local struct{}
	// call is one call of Solve. The desk sets result, and then closes done.
	call struct {
		local
		party  actors.Party
		topic  []byte
		result *actors.PartyResult
		done   chan struct{}
	}
	cancel struct {
		local
		call  *call
		cause error
	}
	ended struct {
		local
		call   *call
		result *actors.PartyResult
	}
	unreachable struct {
		local
		address string
	}
	tick  struct{ local }
	leave struct{ local }
)

func (local) IgnoreDeadLetterLogging() {}

// desk is a member's long-lived actor. For each call it spawns a party, named by the call's ticket.
type desk struct {
	meeting
	names   []string
	peers   []*actor.PID
	stopped chan struct{}
	events  *eventstream.Subscription
	timer   *time.Timer

	call  *call
	party *actor.PID
	// leaveBy is set by Close.
	leaveBy time.Time
}

func deskProps(t Terms, self int, peers []*actor.PID, stopped chan struct{}) *actor.Props {
	d := &desk{
		meeting: meeting{self: self, terms: t.digest(), life: newTicket(), latest: make([]*messages.Meet, len(peers))},
		names:   t.Parties, peers: peers, stopped: stopped,
	}
	// A party that was restarted could use one-time randomness twice.
	stop := actor.NewOneForOneStrategy(0, 0, func(any) actor.Directive { return actor.StopDirective })
	return actor.PropsFromFunc(d.receive, actor.WithSupervisor(stop))
}

func (d *desk) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		d.subscribe(ctx)
	case *call:
		d.begin(ctx, m)
	case *messages.Meet:
		d.meet(ctx, m)
	case *unreachable:
		for peer, pid := range d.peers {
			if pid.GetAddress() == m.address {
				d.latest[peer] = nil
			}
		}
	case *tick:
		if d.call != nil {
			d.announce(ctx)
		}
		d.timer = nil
	case *cancel:
		if m.call == d.call {
			d.fail(ctx, d.interrupted(m.cause))
		}
	case *ended:
		if m.call == d.call {
			d.finish(ctx, m.result)
		}
	case *leave:
		if d.leaveBy = time.Now().Add(linger); d.call != nil {
			d.fail(ctx, errClosed)
		}
	case *actor.Stopped:
		ctx.ActorSystem().EventStream.Unsubscribe(d.events)
		close(d.stopped)
		return
	default:
		return
	}
	d.schedule(ctx)
}

func (d *desk) subscribe(ctx actor.Context) {
	root, self := ctx.ActorSystem().Root, ctx.Self()
	d.events = ctx.ActorSystem().EventStream.Subscribe(func(event any) {
		if e, ok := event.(*remote.EndpointTerminatedEvent); ok {
			root.Send(self, &unreachable{address: e.Address})
		}
	})
}

// schedule stops a desk that may leave, and keeps one that waits for anything ticking.
func (d *desk) schedule(ctx actor.Context) {
	switch leaving := !d.leaveBy.IsZero(); {
	case leaving && (!d.awaited() || time.Now().After(d.leaveBy)):
		ctx.Stop(ctx.Self())
	case d.timer == nil && (leaving || d.call != nil):
		root, self := ctx.ActorSystem().Root, ctx.Self()
		d.timer = time.AfterFunc(repeatInterval, func() { root.Send(self, &tick{}) })
	}
}

// begin spawns the party before any peer has its ticket, so that nothing sent to it is lost.
func (d *desk) begin(ctx actor.Context, c *call) {
	if d.call = c; !d.leaveBy.IsZero() {
		d.fail(ctx, errClosed)
		return
	}
	d.open(c.topic)
	var err error
	if d.party, err = c.party.Spawn(ctx, partyName(d.ticket)); err != nil {
		d.fail(ctx, err)
		return
	}
	d.announce(ctx)
	d.proceed(ctx)
}

func partyName(ticket uint64) string { return fmt.Sprintf("%016x", ticket) }

// meet goes by the sender's PID, whose address a guard has checked, and never by the message's own word.
func (d *desk) meet(ctx actor.Context, m *messages.Meet) {
	peer := slices.IndexFunc(d.peers, func(pid *actor.PID) bool { return pid.Equal(ctx.Sender()) })
	if peer < 0 || peer == d.self {
		return
	}
	if d.hear(peer, m) {
		ctx.Request(d.peers[peer], d.message(peer))
	}
	switch {
	case d.call == nil:
	case d.tickets == nil:
		d.proceed(ctx)
	default:
		if peer, found := d.deserter(); found {
			d.fail(ctx, &actors.PeerError{Party: peer, Name: d.names[peer]})
		}
	}
}

// proceed takes a call that waits as far as it can go.
func (d *desk) proceed(ctx actor.Context) {
	if differing := d.differing(); differing != nil {
		d.fail(ctx, fmt.Errorf("%w: %q list other parties, variables or values; use the same, with parties and variables in one order",
			actors.ErrMismatch, d.named(differing)))
		return
	}
	before := d.run
	started := d.advance()
	if d.run != before {
		d.announce(ctx)
	}
	if !started {
		return
	}
	var parties []*actor.PID
	for i, pid := range d.peers {
		parties = append(parties, actor.NewPID(pid.GetAddress(), pid.GetId()+"/"+partyName(d.tickets[i])))
	}
	// A result names no run, so an actor of this call's own passes it on.
	c := d.call
	relay := ctx.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
		if result, ok := ctx.Message().(*actors.PartyResult); ok {
			ctx.Send(ctx.Parent(), &ended{call: c, result: result})
			ctx.Stop(ctx.Self())
		}
	}))
	ctx.RequestWithCustomSender(d.party, &actors.Start{Peers: parties}, relay)
}

func (d *desk) announce(ctx actor.Context) {
	for peer, pid := range d.peers {
		if peer != d.self {
			ctx.Request(pid, d.message(peer))
		}
	}
}

func (d *desk) interrupted(cause error) error {
	if d.tickets != nil {
		return fmt.Errorf("all parties came, but the run did not finish: %w", cause)
	}
	return &MissingError{Parties: d.named(d.missing()), Err: cause}
}

func (d *desk) named(parties []int) (names []string) {
	for _, party := range parties {
		names = append(names, d.names[party])
	}
	return names
}

// fail ends the call from outside its party. A stop can overtake Start, and the party then tells
// no one. So the desk does not claim to have started, and the peers take it for a deserter.
func (d *desk) fail(ctx actor.Context, err error) {
	if d.tickets != nil {
		d.started = 0
	}
	for _, child := range ctx.Children() {
		ctx.Stop(child)
	}
	d.finish(ctx, &actors.PartyResult{Err: err})
}

// finish ends a call whose actors are stopping.
func (d *desk) finish(ctx actor.Context, result *actors.PartyResult) {
	d.close()
	d.announce(ctx)
	d.call.result = result
	close(d.call.done)
	d.call, d.party = nil, nil
}
