package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
)

const maxJobs = 100

// Elastic is a stream of jobs on a cluster that changes meanwhile.
type Elastic struct {
	Duration time.Duration `yaml:"duration,required" json:"duration"`
	// Jobs is how many are kept submitted, until Load says otherwise.
	Jobs int    `yaml:"jobs,required" json:"jobs"`
	Load []Load `yaml:"load" json:"load,omitempty"`
	// NodeCPUs and NodeCapacity are each node's cores and room for agents. Zero leaves the default.
	NodeCPUs     int `yaml:"node_cpus" json:"node_cpus,omitempty"`
	NodeCapacity int `yaml:"node_capacity" json:"node_capacity,omitempty"`
	// At most one of Schedule and Autoscale changes the nodes.
	Schedule  []Step     `yaml:"schedule" json:"schedule,omitempty"`
	Autoscale *Autoscale `yaml:"autoscale" json:"autoscale,omitempty"`
}

// Load is how many jobs are kept submitted from a time on. When it falls, those under way still finish.
type Load struct {
	At   time.Duration `yaml:"at,required" json:"at"`
	Jobs int           `yaml:"jobs,required" json:"jobs"`
}

// Step changes the cluster by one of its three counts. The newest nodes go first.
type Step struct {
	At     time.Duration `yaml:"at,required" json:"at"`
	Add    int           `yaml:"add" json:"add,omitempty"`
	Remove int           `yaml:"remove" json:"remove,omitempty"`
	Kill   int           `yaml:"kill" json:"kill,omitempty"`
}

// LoadAt returns how many jobs are kept submitted at a time, and until when.
func (e *Elastic) LoadAt(at time.Duration) (jobs int, until time.Duration) {
	jobs = e.Jobs
	for _, l := range e.Load {
		if l.At > at {
			return jobs, l.At
		}
		jobs = l.Jobs
	}
	return jobs, e.Duration
}

func (e *Elastic) peakLoad() int {
	peak := e.Jobs
	for _, l := range e.Load {
		peak = max(peak, l.Jobs)
	}
	return peak
}

func (s *Study) checkElastic() error {
	e := s.Elastic
	switch {
	case e == nil:
		return nil
	case len(s.Parties) > 0 || len(s.Systems) > 1 || len(s.Latency) > 1:
		return s.file.Errorf("elastic", "an elastic study takes problems, one system and at most one latency")
	case len(s.Nodes) != 1 || s.Nodes[0] == 0:
		return s.file.Errorf("nodes", "an elastic study needs the number of nodes to begin with, as in nodes: [2]")
	case e.Duration < time.Second || e.Duration > time.Hour:
		return s.file.Errorf("elastic.duration", "the duration must be from 1s to 1h")
	case e.Jobs < 1 || e.Jobs > maxJobs:
		return s.file.Errorf("elastic.jobs", "jobs is how many are submitted at once; use 1 to %d", maxJobs)
	case s.file.Has("elastic.node_cpus") && (e.NodeCPUs < 1 || e.NodeCPUs > 1024):
		return s.file.Errorf("elastic.node_cpus", "node_cpus is how many cores a node may use; use 1 to 1024")
	case s.file.Has("elastic.node_capacity") && (e.NodeCapacity < 1 || e.NodeCapacity > 10_000):
		return s.file.Errorf("elastic.node_capacity", "node_capacity is how many agents a node holds; use 1 to 10000")
	}
	return cmp.Or(s.checkLoad(), s.checkSchedule(), s.checkAutoscale())
}

func (s *Study) checkLoad() error {
	var last time.Duration
	for i, l := range s.Elastic.Load {
		key := fmt.Sprint("elastic.load.", i)
		switch {
		case l.Jobs < 0 || l.Jobs > maxJobs:
			return s.file.Errorf(key, "jobs is how many are submitted at once; use 0 to %d", maxJobs)
		case l.At <= last || l.At >= s.Elastic.Duration:
			return s.file.Errorf(key, "changes of load must be in order of time, after 0s and before the end of the duration")
		}
		last = l.At
	}
	return nil
}

func (s *Study) checkSchedule() error {
	count, last := s.Nodes[0], time.Duration(0)
	for i, step := range s.Elastic.Schedule {
		key := fmt.Sprint("elastic.schedule.", i)
		counts := []int{step.Add, step.Remove, step.Kill}
		count += step.Add - step.Remove - step.Kill
		switch {
		case outside(counts, 0, nodes.Max) || slices.Max(counts) == 0 || slices.Max(counts) != step.Add+step.Remove+step.Kill:
			return s.file.Errorf(key, "a step needs one of add, remove and kill, with a number of nodes")
		case step.At < last || step.At >= s.Elastic.Duration:
			return s.file.Errorf(key, "steps must be in order of time, and before the end of the duration")
		case count < 1 || count > nodes.Max:
			return s.file.Errorf(key, "this step leaves %d nodes; keep from 1 to %d", count, nodes.Max)
		}
		last = step.At
	}
	return nil
}

func (s *Study) checkAutoscale() error {
	const key = "elastic.autoscale"
	switch a := s.Elastic.Autoscale; {
	case a == nil:
	case len(s.Elastic.Schedule) > 0:
		return s.file.Errorf(key, "the nodes follow either a schedule or autoscale; leave one out")
	case a.Min < 1 || a.Min > a.Max || a.Max > nodes.Max:
		return s.file.Errorf(key, "min and max are numbers of nodes from 1 to %d, and min is at most max", nodes.Max)
	case outside(s.Nodes, a.Min, a.Max):
		return s.file.Errorf("nodes", "the nodes to begin with must be from autoscale's min to its max")
	case s.Elastic.NodeCapacity == 0:
		return s.file.Errorf(key, "jobs only queue when the nodes are full; set node_capacity, such as to the agents of one job")
	}
	return nil
}
