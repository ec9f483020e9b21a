package workers

import (
	"cmp"
	"maps"
	"slices"
	"time"
)

// Status describes a cluster.
type Status struct {
	Nodes []NodeStatus
	// Jobs has the running jobs and then the queued ones, of all submitters.
	Jobs []JobStatus
}

// NodeStatus describes a node.
type NodeStatus struct {
	Name string
	PID  int
	// Gossip is an address that can be a seed. Metrics is empty unless the node serves them.
	Gossip, Metrics string
	// Leaving is set while the node hands its agents over, and Silent if it did not answer in time.
	Leaving, Silent  bool
	Agents, Capacity int
	// CPU is the process's user and system time, and PeakMemory the most bytes that it has had resident.
	CPU        time.Duration
	PeakMemory int64
}

// JobStatus describes a job.
type JobStatus struct {
	ID, Name string
	// Attempts counts the times that the job has been placed.
	Attempts int
	// Placement gives the agents on each node, by its name. It is empty while the job is queued.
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
			CPU: time.Duration(s.GetCpuNanoseconds()), PeakMemory: s.GetPeakBytes(),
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
