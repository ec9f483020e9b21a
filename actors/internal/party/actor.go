package party

import (
	"fmt"
	"iter"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/internal/forget"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Actor is one actor's hold on its party: the agent's, or a descendant's. It is for that actor alone.
type Actor struct {
	*common
	stopwatch
}

// Local is embedded in the messages that stay inside one party. They may hold secrets, so
// Proto.Actor must not log them as dead letters.
type Local struct{}

// IgnoreDeadLetterLogging implements Note.
func (Local) IgnoreDeadLetterLogging() {}

func (Local) local() {}

// Note is a message that embeds Local.
type Note interface {
	IgnoreDeadLetterLogging()
	local()
}

// OfflineChild returns the hold of a new actor, whose time counts as offline.
func (s *Actor) OfflineChild() *Actor { return s.hold(&s.offline) }

// OnlineChild returns the hold of a new actor, whose time counts as online.
func (s *Actor) OnlineChild() *Actor { return s.hold(&s.online) }

func (c *common) hold(m *meter) *Actor { return &Actor{common: c, stopwatch: stopwatch{meter: m}} }

// Agent is where a descendant sends its notes for the program.
func (s *Actor) Agent() *actor.PID { return s.agent }

// ShowPool sets how much material the party's progress says is ready for use.
func (s *Actor) ShowPool(level int) { s.pool.Store(int64(level)) }

// Peers lists the other parties that this one is linked with. It may send to no others.
func (s *Actor) Peers() iter.Seq[int] {
	return func(yield func(int) bool) {
		for peer := range len(s.lines) {
			if peer != s.Self && !yield(peer) {
				return
			}
		}
	}
}

// Near reports whether all of Peers are in this actor system, with no delay that is real or simulated.
func (s *Actor) Near() bool {
	for peer := range s.Peers() {
		if s.lines[peer].pid.GetAddress() != s.agent.GetAddress() {
			return false
		}
	}
	return s.Latency == 0 && !s.Simulate && s.Network == nil
}

// Sender returns the party that a message is from.
func Sender(m messages.Message) int { return int(m.GetHeader().GetFrom()) }

// Broadcast sends each of Peers a message of its own.
func (s *Actor) Broadcast(message func() messages.Message) {
	for peer := range s.Peers() {
		s.Send(peer, message())
	}
}

// Blame names the sender of a bad message.
func (s *Actor) Blame(peer int, err error) error {
	return fmt.Errorf("message from %q: %w", s.Names[peer], err)
}

// StopOnFailure is the strategy of every supervisor here.
var StopOnFailure = actor.NewOneForOneStrategy(0, 0, func(any) actor.Directive { return actor.StopDirective })

// Spawn starts the actor that has this hold, as a child of ctx. An error from it ends the run.
func (s *Actor) Spawn(ctx actor.Context, name string, receive func(actor.Context) error) (*actor.PID, error) {
	return ctx.SpawnNamed(forget.Props(func(ctx actor.Context) {
		if _, stopping := ctx.Message().(*actor.Stopping); s.halted() && !stopping {
			return
		}
		if err := s.metered(func() error { return receive(ctx) }); err != nil {
			ctx.Send(s.agent, &failure{err: err})
		}
	}, actor.WithSupervisor(StopOnFailure)), name)
}
