package cluster

import "github.com/pcsyncbb/pcsyncbb/cluster/internal/workers"

// Dead gives the last process id of each node that ended without leaving, by name. Another process
// may have that id by now.
func (l Local) Dead() (map[string]int, error) { return workers.Local(l).Dead() }

// Forget takes nodes off the list that Dead gives. Their settings and logs stay.
func (l Local) Forget(names ...string) error { return workers.Local(l).Forget(names...) }

// Newest gives the options of the node that was added last, running or not, or the defaults if there is none.
func (l Local) Newest() (NodeOptions, error) {
	options, err := workers.Local(l).Newest()
	return NodeOptions(options), err
}
