package party

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Step is a message that carries a piece of a link's payload.
type Step interface {
	messages.Message
	GetPhase() messages.Phase
	GetData() []byte
}

// NewLink returns a link over the messages that wrap makes. recv waits for a peer's next message:
// a program gives its port's Recv or Drain. A *messages.Stop from it gives run.ErrStopped.
func NewLink[M Step](s *Actor, wrap func(messages.Phase, []byte) M, recv func(from int) (messages.Message, error)) link.Link {
	return stepLink[M]{s, wrap, recv}
}

type stepLink[M Step] struct {
	actor *Actor
	wrap  func(messages.Phase, []byte) M
	recv  func(from int) (messages.Message, error)
}

func (l stepLink[M]) Send(to int, phase link.Phase, payload []byte) {
	machine.SendChunks(payload, func(chunk []byte) { l.actor.Send(to, l.wrap(messages.Phase(phase), chunk)) })
}

func (l stepLink[M]) Recv(from int, phase link.Phase, size int) ([]byte, error) {
	payload, err := machine.RecvChunks(size, func() ([]byte, error) {
		m, err := l.recv(from)
		if err != nil {
			return nil, err
		}
		if step, ok := m.(M); ok && step.GetPhase() == messages.Phase(phase) {
			return step.GetData(), nil
		}
		if _, stopped := m.(*messages.Stop); stopped {
			return nil, run.ErrStopped
		}
		return nil, machine.ErrUnexpected
	})
	if errors.Is(err, machine.ErrUnexpected) {
		err = l.actor.Blame(from, err)
	}
	return payload, err
}

// Channel is for a child whose protocol runs as a machine. The child delivers its peers' messages,
// steps the machine after each input, and closes it when it stops.
type Channel struct {
	*Actor
	Machine *machine.Machine
	Link    link.Link
	inbox   []machine.Queue[messages.Message]
}

// NewChannel returns a channel whose Link is over the messages that wrap makes.
func NewChannel[M Step](s *Actor, wrap func(messages.Phase, []byte) M, protocol func() error) *Channel {
	c := &Channel{Actor: s, Machine: machine.New(protocol), inbox: make([]machine.Queue[messages.Message], len(s.lines))}
	c.Link = NewLink(s, wrap, c.next)
	return c
}

// Deliver queues a peer's message for the Link.
func (c *Channel) Deliver(m Step) { c.inbox[Sender(m)].Push(m) }

func (c *Channel) next(from int) (messages.Message, error) {
	m, err := c.inbox[from].Next(c.Machine)
	if err == nil {
		c.Use(m)
	}
	return m, err
}
