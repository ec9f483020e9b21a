package workers

import (
	"errors"
	"io/fs"
	"os"
	"slices"
)

// folders names the nodes' folders that hold a file, oldest first.
func (l Local) folders(file string) (names []string, err error) {
	entries, err := os.ReadDir(l.path("nodes"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, refuse(err)
	}
	for _, entry := range entries {
		if _, err := os.Stat(l.path("nodes", entry.Name(), file)); err == nil {
			names = append(names, entry.Name())
		}
	}
	slices.SortFunc(names, compareNames)
	return names, nil
}

// Dead is cluster.Local.Dead.
func (l Local) Dead() (map[string]int, error) {
	if _, err := l.Running(); err != nil { // it finds the newly dead
		return nil, err
	}
	names, err := l.folders(deadFile)
	pids := map[string]int{}
	for _, name := range names {
		node, _ := readRunning(l.path("nodes", name, deadFile)) // a damaged record still tells of a death
		pids[name] = node.PID
	}
	return pids, err
}

// Forget is cluster.Local.Forget.
func (l Local) Forget(names ...string) error {
	dead, err := l.Dead()
	for name := range dead {
		if slices.Contains(names, name) {
			err = errors.Join(err, os.RemoveAll(l.path("nodes", name, deadFile)))
		}
	}
	return err
}

// Newest is cluster.Local.Newest.
func (l Local) Newest() (NodeOptions, error) {
	names, err := l.folders("node.yaml")
	if len(names) == 0 {
		return NodeOptions{}, err
	}
	c, err := readNode(l.path("nodes", names[len(names)-1], "node.yaml"))
	if err != nil {
		return NodeOptions{}, refuse(err)
	}
	return NodeOptions{Capacity: int(c.Capacity), CPUs: int(c.CPUs), Metrics: c.Metrics != ""}, nil
}
