package party

import "github.com/pcsyncbb/pcsyncbb/crypto/prg"

// runBaseline takes the place of the program and of all the agent's children.
func (a *Agent) runBaseline(random *prg.Stream) (err error) {
	a.alone = true
	a.outcome, err = a.Baseline.Run(port{a}, random)
	return err
}

func (p port) Sender() (from int, err error) {
	err = p.await(func() bool {
		for from = range p.inbox {
			if p.inbox[from].Ready() {
				return true
			}
		}
		return false
	})
	return from, err
}

// unpause ends a pause, once the messages before it in the mailbox have been seen.
type unpause struct {
	local
	_ byte // gives each one an address of its own
}

func (p port) Pause() error {
	m := &unpause{}
	p.ctx.Send(p.ctx.Self(), m)
	return p.await(func() bool { return p.ctx.Message() == m })
}

func (p port) Offline(work func()) {
	p.lap()
	p.meter = &p.offline
	work()
	p.lap()
	p.meter = &p.online
}
