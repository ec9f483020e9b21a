package party

import (
	"errors"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// stepMessage is a message of one of the comparator's protocols.
type stepMessage interface {
	messages.Message
	GetPhase() messages.Phase
	GetData() []byte
}

// channel is a link.Link for a protocol that runs as a machine inside an actor.
type channel struct {
	*self
	machine *machine.Machine
	inbox   []machine.Queue[stepMessage]
	wrap    func(messages.Phase, []byte) stepMessage
}

func newChannel(s *self, wrap func(messages.Phase, []byte) stepMessage, protocol func() error) *channel {
	return &channel{self: s, wrap: wrap, machine: machine.New(protocol), inbox: make([]machine.Queue[stepMessage], len(s.Names))}
}

func (c *channel) deliver(m stepMessage) { c.inbox[sender(m)].Push(m) }

func (c *channel) Send(to int, phase link.Phase, payload []byte) {
	machine.SendChunks(payload, func(chunk []byte) { c.send(to, c.wrap(messages.Phase(phase), chunk)) })
}

func (c *channel) Recv(from int, phase link.Phase, size int) ([]byte, error) {
	payload, err := machine.RecvChunks(size, func() ([]byte, error) {
		m, err := c.inbox[from].Next(c.machine)
		if err != nil {
			return nil, err
		}
		if m.GetPhase() != messages.Phase(phase) {
			return nil, machine.ErrUnexpected
		}
		c.use(m)
		return m.GetData(), nil
	})
	if errors.Is(err, machine.ErrUnexpected) {
		err = c.blame(from, err)
	}
	return payload, err
}
