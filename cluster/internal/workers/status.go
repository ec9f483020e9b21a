package workers

import (
	"cmp"
	"maps"
	"slices"
	"time"
)

// Status is documented as cluster.Status.
type Status struct {
	Nodes []NodeStatus
	Jobs  []JobStatus
}

// NodeStatus is documented as cluster.NodeStatus.
type NodeStatus struct {
	Name             string
	PID              int
	Gossip, Metrics  string
	Leaving, Silent  bool
	Agents, Capacity int
	CPU              time.Duration
	PeakMemory       int64
	CPUs             int
	Fault            string
}

// JobStatus is documented as cluster.JobStatus.
type JobStatus struct {
	ID, Name  string
	Attempts  int
	Placement map[string][]string
}

// question is a call of Status that waits for the answers to a poll.
type question struct {
	poll     uint64
	deadline int
	answer   chan<- Status
}

func (d *driver) ask(answer chan<- Status) {
	d.poll()
	d.questions = append(d.questions, question{d.polls, d.now + answerTicks, answer})
}

func (d *driver) answer() {
	d.questions = slices.DeleteFunc(d.questions, func(q question) bool {
		ready := d.now > q.deadline || d.heardAll(q.poll)
		if ready {
			q.answer <- d.status(q.poll)
		}
		return ready
	})
}

// heardAll reports whether every node that any node knows of has answered a poll.
func (d *driver) heardAll(poll uint64) bool {
	for _, w := range d.workers {
		if w.state.GetPoll() < poll || slices.ContainsFunc(w.state.GetPeers(), func(peer string) bool { return d.workers[peer] == nil }) {
			return false
		}
	}
	return true
}

func (d *driver) status(poll uint64) (status Status) {
	jobs := map[string]JobStatus{}
	note := func(j *Job) JobStatus {
		if known, ok := jobs[j.GetId()]; !ok || known.Attempts < int(j.GetAttempts()) {
			jobs[j.GetId()] = JobStatus{j.GetId(), j.GetName(), int(j.GetAttempts()), map[string][]string{}}
		}
		return jobs[j.GetId()]
	}
	for _, j := range d.jobs {
		note(j.Job)
	}
	for _, w := range d.workers {
		s := w.state
		if s == nil {
			continue
		}
		node := NodeStatus{
			Name: s.GetName(), PID: int(s.GetPid()), Gossip: s.GetGossip(), Metrics: s.GetMetrics(),
			Leaving: s.GetLeaving(), Silent: s.GetPoll() < poll, Capacity: int(s.GetCapacity()),
			CPU: time.Duration(s.GetCpuNanoseconds()), PeakMemory: s.GetPeakBytes(), CPUs: int(s.GetCpus()), Fault: s.GetFault(),
		}
		for _, h := range s.GetHosted() {
			node.Agents += len(h.GetAgents())
			if j := note(h.GetJob()); j.Attempts == int(h.GetJob().GetAttempts()) {
				j.Placement[node.Name] = append(j.Placement[node.Name], h.GetAgents()...)
			}
		}
		for _, j := range s.GetQueued() {
			note(j)
		}
		status.Nodes = append(status.Nodes, node)
	}
	slices.SortFunc(status.Nodes, func(a, b NodeStatus) int { return compareNames(a.Name, b.Name) })
	status.Jobs = slices.SortedFunc(maps.Values(jobs), func(a, b JobStatus) int {
		return cmp.Or(cmp.Compare(min(1, len(b.Placement)), min(1, len(a.Placement))), cmp.Compare(a.ID, b.ID))
	})
	return status
}
