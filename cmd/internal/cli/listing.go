package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pcsyncbb/pcsyncbb/cluster"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
)

// listing is what "cluster list" prints.
type listing struct {
	Nodes []listedNode `json:"nodes"`
	Jobs  []listedJob  `json:"jobs"`
}

type listedNode struct {
	Name       string  `json:"name"`
	State      string  `json:"state"`
	PID        int     `json:"pid"`
	Gossip     string  `json:"gossip"`
	Metrics    string  `json:"metrics,omitempty"`
	Agents     int     `json:"agents"`
	Capacity   int     `json:"capacity"`
	CPU        float64 `json:"cpu_time"`
	PeakMemory int64   `json:"peak_memory"`
	CPUs       int     `json:"cpus"`
	Fault      string  `json:"fault,omitempty"`
}

type listedJob struct {
	ID        string              `json:"id"`
	Name      string              `json:"name"`
	State     string              `json:"state"`
	Attempts  int                 `json:"attempts"`
	Placement map[string][]string `json:"placement"`
}

func newListing(status cluster.Status) listing {
	l := listing{Nodes: []listedNode{}, Jobs: []listedJob{}}
	for _, n := range status.Nodes {
		state := "up"
		switch {
		case n.Silent:
			state = "silent"
		case n.Leaving:
			state = "leaving"
		case n.Fault != "":
			state = "faulty"
		}
		l.Nodes = append(l.Nodes, listedNode{n.Name, state, n.PID, n.Gossip, n.Metrics, n.Agents, n.Capacity, n.CPU.Seconds(), n.PeakMemory, n.CPUs, n.Fault})
	}
	for _, j := range status.Jobs {
		state := "running"
		if len(j.Placement) == 0 {
			state = "queued"
		}
		l.Jobs = append(l.Jobs, listedJob{j.ID, j.Name, state, j.Attempts, j.Placement})
	}
	return l
}

// addLocal adds the local nodes that are dead, or that run and never answered, given their process ids.
func (l *listing) addLocal(running, dead map[string]int) {
	for name, pid := range dead {
		l.Nodes = slices.DeleteFunc(l.Nodes, func(n listedNode) bool { return n.Name == name && n.PID == pid })
		l.Nodes = append(l.Nodes, listedNode{Name: name, State: "dead", PID: pid})
	}
	for name, pid := range running {
		if !slices.ContainsFunc(l.Nodes, func(n listedNode) bool { return n.Name == name }) {
			l.Nodes = append(l.Nodes, listedNode{Name: name, State: "silent", PID: pid})
		}
	}
	slices.SortStableFunc(l.Nodes, func(a, b listedNode) int { return nodes.ByAge(a.Name, b.Name) })
}

func (l listing) writeText(w io.Writer) error {
	var b strings.Builder
	b.WriteString("NODE\tSTATE\tPID\tAGENTS\tCORES\tCPU\tPEAK MEMORY\tADDRESS\n")
	for _, n := range l.Nodes {
		if n.Gossip == "" {
			fmt.Fprintf(&b, "%s\t%s\t%d\t-\t-\t-\t-\t-\n", escape(n.Name), n.State, n.PID)
			continue
		}
		if n.Metrics != "" {
			n.Gossip += "  http://" + n.Metrics + "/metrics"
		}
		fmt.Fprintf(&b, "%s\t%s\t%d\t%d/%d\t%d\t%.1fs\t%d MiB\t%s\n",
			escape(n.Name), n.State, n.PID, n.Agents, n.Capacity, n.CPUs, n.CPU, n.PeakMemory>>20, escape(n.Gossip))
	}
	for _, n := range l.Nodes {
		if n.Fault != "" {
			fmt.Fprintf(&b, "\n%s takes no job until it can write: %s\n", escape(n.Name), escape(n.Fault))
		}
	}
	if len(l.Jobs) == 0 {
		b.WriteString("\nNo jobs.\n")
	} else {
		b.WriteString("\nJOB\tNAME\tSTATE\tATTEMPTS\tPLACEMENT\n")
	}
	for _, j := range l.Jobs {
		var places []string
		for _, n := range l.Nodes {
			if agents := j.Placement[n.Name]; agents != nil {
				places = append(places, n.Name+": "+strings.Join(agents, ", "))
			}
		}
		fmt.Fprintf(&b, "%s\t%s\t%s\t%d\t%s\n", escape(j.ID), escape(j.Name), j.State, j.Attempts, escape(strings.Join(places, "; ")))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, b.String()); err != nil {
		return err
	}
	return table.Flush()
}
