package cluster

import "time"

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
	// CPUs is how many cores the process may use at once.
	CPUs int
	// Fault says why the node cannot write, for as long as it cannot. It takes no job meanwhile.
	Fault string
}

// JobStatus describes a job.
type JobStatus struct {
	ID, Name string
	// Attempts counts the times that the job has been placed.
	Attempts int
	// Placement gives the agents on each node, by its name. It is empty while the job is queued.
	Placement map[string][]string
}

// Status asks every node for its state, and waits up to 2 seconds for the answers.
func (o *Operator) Status() (Status, error) {
	inner, err := o.inner.Status()
	var status Status
	for _, node := range inner.Nodes {
		status.Nodes = append(status.Nodes, NodeStatus(node))
	}
	for _, job := range inner.Jobs {
		status.Jobs = append(status.Jobs, JobStatus(job))
	}
	return status, err
}
