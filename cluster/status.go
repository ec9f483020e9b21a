package cluster

import "github.com/pcsyncbb/pcsyncbb/cluster/internal/workers"

// These were released as aliases, and stay so. Their comments list the fields, which go doc cannot follow.

// Status describes a cluster. Its fields are:
//
//	Nodes []NodeStatus
//	Jobs  []JobStatus // of all submitters: those that run, then those that are queued
type Status = workers.Status

// NodeStatus describes a node. Its fields are:
//
//	Name       string
//	PID        int
//	Gossip     string        // an address that can be a seed
//	Metrics    string        // where it serves them, if it does
//	Leaving    bool          // it is handing its agents over
//	Silent     bool          // it did not answer in time
//	Agents     int           // that it hosts
//	Capacity   int           // agents that it holds
//	CPU        time.Duration // its process's user and system time
//	PeakMemory int64         // the most bytes that its process has had resident
//	CPUs       int           // cores that its process may use at once
//	Fault      string        // why it cannot write, while it cannot; it takes no job meanwhile
type NodeStatus = workers.NodeStatus

// JobStatus describes a job. Its fields are:
//
//	ID        string
//	Name      string              // its problem's
//	Attempts  int                 // the times that it has been placed
//	Placement map[string][]string // the agents on each node, by its name; empty while it is queued
type JobStatus = workers.JobStatus

// Status asks every node for its state, and waits up to 2 seconds for the answers.
func (o *Operator) Status() (Status, error) { return o.inner.Status() }
