package workers

import (
	"math/rand/v2"
	"slices"
	"time"
)

const (
	// settleTicks is how long an attempt runs before it may be moved. One that has run for so long
	// is likely to run for as long again, which is far more than a move takes.
	settleTicks = 8
	// maxOvertaken is how often a job lets other submitters' jobs pass before it takes any room.
	maxOvertaken = 3
	// saturation is the share of its cores above which a node's jobs slow each other.
	saturation = 0.75
)

// loads gives the agents on each node that may take more. The driver's own are up to date, and
// those of other submitters as of the last poll.
func (d *driver) loads() (loads []load) {
	for address, w := range d.workers {
		if !w.usable() {
			continue
		}
		l := load{address: address, capacity: int(w.state.GetCapacity())}
		for _, h := range w.state.GetHosted() {
			if h.GetSubmitter() != d.ctx.Self().GetAddress() {
				l.agents += len(h.GetAgents())
			}
		}
		for _, j := range d.jobs {
			l.agents += j.attempt.agentsOn(address)
		}
		loads = append(loads, l)
	}
	slices.SortFunc(loads, func(a, b load) int { return compareNames(d.name(a.address), d.name(b.address)) })
	return loads
}

// loadsFor leaves out the nodes that have failed to write for a job, unless there are no others.
func (d *driver) loadsFor(j *job) []load {
	if loads := slices.DeleteFunc(d.loads(), func(l load) bool { return slices.Contains(j.shuns, l.address) }); len(loads) > 0 {
		return loads
	}
	return d.loads()
}

// next is the job at the head of the queue, or nil.
func (d *driver) next() *job {
	if i := slices.IndexFunc(d.jobs, func(j *job) bool { return j.attempt == nil && !j.over }); i >= 0 {
		return d.jobs[i]
	}
	return nil
}

// schedule starts the queued jobs for as long as there is room. None passes another, so a large one cannot starve.
func (d *driver) schedule() {
	for j := d.next(); j != nil && d.now >= j.notBefore; j = d.next() {
		nodes := j.place(d.loadsFor(j))
		if nodes == nil {
			if !j.waited {
				d.log.Info().Str("job", j.GetId()).Msg("waiting for a node with room")
				d.poll() // the nodes then say at once when they have room
			}
			j.waited = true
			return
		}
		d.start(j, nodes)
	}
}

func (j *job) place(loads []load) []string {
	switch {
	case j.spread:
		return spread(loads, len(j.parts))
	case j.overtaken >= maxOvertaken:
		return scrape(loads, len(j.parts))
	default:
		return pack(loads, len(j.parts))
	}
}

// countOvertakers notes the attempts of other submitters that are new on a node.
func (d *driver) countOvertakers(before, after *NodeState) {
	j := d.next()
	if j == nil || before == nil {
		return
	}
	for _, h := range after.GetHosted() {
		if h.GetSubmitter() != d.ctx.Self().GetAddress() && !before.hosts(h.GetAttempt()) {
			j.overtaken++
		}
	}
}

func (s *NodeState) hosts(attempt uint64) bool {
	return slices.ContainsFunc(s.GetHosted(), func(h *Hosted) bool { return h.GetAttempt() == attempt })
}

// rebalance moves one job, if that pays, and never while another is about to take the room.
func (d *driver) rebalance() {
	if slices.ContainsFunc(d.jobs, func(j *job) bool { return j.attempt == nil || j.attempt.halted }) {
		return
	}
	for _, j := range d.jobs {
		a := j.attempt
		// The chance keeps many submitters from all moving at once.
		if j.resumes && a.begun() && d.now >= a.started+settleTicks && rand.N(2) == 0 && d.pays(j) {
			d.halt(j, "another node has room")
			return
		}
	}
}

// pays reports whether a running job gains from being placed anew. One that is spread does if an
// idle or new node evens the load. Any other does if it then needs fewer nodes, or if it leaves a
// node whose cores it has to share for one that is idle.
func (d *driver) pays(j *job) bool {
	a, loads := j.attempt, d.loadsFor(j)
	if j.spread {
		return slices.ContainsFunc(loads, func(to load) bool {
			return (to.agents == 0 || d.workers[to.address].since > a.polls) && evens(loads, a.nodes, to)
		})
	}
	for i, l := range loads {
		loads[i].agents -= a.agentsOn(l.address)
	}
	now, then := slices.Compact(slices.Clone(a.nodes)), slices.Compact(pack(loads, len(a.nodes)))
	if len(then) != len(now) {
		return len(then) > 0 && len(then) < len(now)
	}
	crowded := false
	for _, l := range loads {
		if l.agents > 0 && slices.Contains(then, l.address) {
			return false
		}
		crowded = crowded || l.agents > 0 && slices.Contains(now, l.address) && d.workers[l.address].cpu.share > saturation
	}
	return crowded
}

// meter follows the share of its cores that a node uses.
type meter struct {
	share float64
	used  int64
	at    time.Time
}

func (m *meter) read(s *NodeState, now time.Time) {
	if passed := now.Sub(m.at); passed >= time.Second {
		m.share = float64(s.GetCpuNanoseconds()-m.used) / float64(passed) / float64(max(1, s.GetCpus()))
		m.used, m.at = s.GetCpuNanoseconds(), now
	}
}
