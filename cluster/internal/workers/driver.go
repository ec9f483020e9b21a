package workers

import (
	"errors"
	"slices"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
)

// The driver counts time in ticks, so that a process that was frozen blames nobody.
const (
	tickInterval = 250 * time.Millisecond
	// desertedTicks is how long jobs wait when there is no node at all.
	desertedTicks = 60
	// pollTicks is the time between polls while nothing happens. News does not wait for one.
	pollTicks = 4
	// answerTicks is how long Status waits for a node.
	answerTicks = 8
	// maxListed is the most queued jobs of one submitter that others see.
	maxListed = 1000
)

var errDeserted = errors.New("the cluster has no node left; start one, and run again")

type call func(*driver)

// driver is the actor that runs one process's jobs.
type driver struct {
	ctx     actor.Context
	log     zerolog.Logger
	stopped chan struct{}

	inbox     inbox
	workers   map[string]*worker // by address
	jobs      []*job             // in the order of submission
	questions []question
	polls     uint64
	now       int
	// These count the ticks for which there has been no node, and none that can write.
	deserted, unwritable int
}

// worker is a node that is up.
type worker struct {
	pid *actor.PID
	// state is nil until it has answered.
	state *NodeState
	// since is the number of polls before it answered.
	since uint64
	cpu   meter
}

func (w *worker) usable() bool {
	return w.state != nil && !w.state.GetLeaving() && w.state.GetFault() == ""
}

func newDriver(log zerolog.Logger) *driver {
	return &driver{log: log, stopped: make(chan struct{}), inbox: inbox{}, workers: map[string]*worker{}}
}

func (d *driver) receive(ctx actor.Context) {
	d.ctx = ctx
	switch m := ctx.Message().(type) {
	case call:
		m(d)
	case *Chunk:
		if r := new(Report); d.inbox.take(ctx.Sender(), m, r) {
			d.hear(ctx.Sender().GetAddress(), r)
		}
	case *mesh.Up:
		d.workers[m.Address] = &worker{pid: actor.NewPID(m.Address, nodeName)}
		d.poll()
	case *mesh.Down:
		d.lose(m.Address)
	case *tick:
		d.tick()
	case *actor.Stopped:
		close(d.stopped)
		return
	default:
		return
	}
	d.jobs = slices.DeleteFunc(d.jobs, func(j *job) bool { return j.over })
	d.schedule()
	d.answer()
}

func (d *driver) tick() {
	if d.now++; d.now%pollTicks == 0 {
		d.poll()
	}
	if d.deserted++; len(d.workers) > 0 {
		d.deserted = 0
	}
	if d.deserted > desertedTicks {
		for _, j := range d.jobs {
			d.end(j, errDeserted)
		}
	}
	d.checkWritable()
	d.rebalance()
}

// poll asks the nodes for their state, and has them drop the attempts that are over.
func (d *driver) poll() {
	d.polls++
	poll := &Poll{Number: d.polls}
	for _, j := range d.jobs {
		if j.attempt != nil {
			poll.Attempts = append(poll.Attempts, j.attempt.id)
		} else if !j.over && len(poll.Queued) < maxListed {
			poll.Queued = append(poll.Queued, j.Job)
		}
	}
	for _, w := range d.workers {
		send(d.ctx, w.pid, &Order{Kind: &Order_Poll{poll}})
	}
}

func (d *driver) hear(address string, r *Report) {
	if state := r.GetState(); state != nil {
		d.update(address, state)
		return
	}
	for _, j := range d.jobs {
		if a := j.attempt; a != nil && a.id == r.GetAttempt() && slices.Contains(a.nodes, address) {
			d.advance(j, address, r)
		}
	}
}

func (d *driver) update(address string, state *NodeState) {
	w := d.workers[address]
	if w == nil {
		return
	}
	if w.state == nil {
		w.since = d.polls
	}
	d.countOvertakers(w.state, state)
	w.state = state
	w.cpu.read(state, time.Now())
	for _, j := range d.jobs {
		a := j.attempt
		if a == nil || !a.needs(address) {
			continue
		}
		if !state.hosts(a.id) && state.GetPoll() > a.polls {
			d.retry(j, errors.New("node "+state.GetName()+" dropped the job"))
		} else if state.GetLeaving() {
			d.halt(j, "a node leaves")
		}
	}
}

func (d *driver) lose(address string) {
	name := d.name(address)
	delete(d.workers, address)
	d.inbox.forget(address)
	for _, j := range d.jobs {
		if j.attempt != nil && j.attempt.needs(address) {
			d.retry(j, errors.New("node "+name+" was lost"))
			j.notBefore = 0 // the cause is gone
		}
	}
}

func (d *driver) name(address string) string {
	if w := d.workers[address]; w != nil && w.state != nil {
		return w.state.GetName()
	}
	return mesh.Endpoint(address)
}
