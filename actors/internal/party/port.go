package party

import (
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

const progressInterval = 100 * time.Millisecond

// port is the search's window on the agent.
type port struct{ *Agent }

// await waits until ready holds, unless the run is to stop.
func (p port) await(ready func() bool) error {
	if err := p.machine.Await(func() bool { return p.stopping || ready() }); err != nil {
		return err
	}
	if p.stopping {
		return search.ErrStopped
	}
	return nil
}

func (p port) Send(to int, m messages.Message) {
	if _, ok := m.(*messages.Complete); ok {
		p.complete = true
	}
	p.send(to, m)
}

func (p port) Sum(summand uint64) (uint64, error) { return p.sum(summand, p.Recv) }

func (p port) Journal() search.Journal {
	if p.State == nil {
		return nil
	}
	return p.State
}

func (p port) Recv(from int) (messages.Message, error) {
	if err := p.await(p.inbox[from].Ready); err != nil {
		return nil, err
	}
	m := p.inbox[from].Pop()
	p.use(m)
	return m, nil
}

func (p port) Drain(from int) (messages.Message, error) { return p.inbox[from].Next(p.machine) }

func (p port) Compare(shares []uint64, to int) ([]bool, error) {
	p.ctx.Send(p.comparator, &compareShares{shares: shares, to: to})
	if to != p.Self {
		return nil, nil
	}
	if err := p.await(p.results.Ready); err != nil {
		return nil, err
	}
	return p.results.Pop(), nil
}

func (p port) Transfers(needs []search.Need, count int) ([]search.Transfers, error) {
	p.ctx.Send(p.supervisor, &takeTransfers{needs: needs, count: count})
	if err := p.await(p.transfers.Ready); err != nil {
		return nil, err
	}
	return p.transfers.Pop(), nil
}

func (p port) Progress(counts search.Counts) {
	if time.Since(p.reported) >= progressInterval {
		p.reported = time.Now()
		p.reporter.Progress(p.ctx, counts, int(p.pool.Load()))
	}
}
