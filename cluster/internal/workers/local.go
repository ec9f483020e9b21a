package workers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// What a node keeps in its state directory.
const (
	lockFile    = "node.lock"
	runningFile = "running.yaml"
	attemptsDir = "attempts.tmp"
	// deadFile is the runningFile of a node that died.
	deadFile = "dead.yaml"
)

// Local is the directory of a cluster on this machine. It holds the keys, the operator's
// settings, and under "nodes" a folder for each node, which is also its state directory.
type Local string

// LocalNode is a node of a local cluster that is running.
type LocalNode struct {
	Name   string `yaml:"name,required"`
	PID    int    `yaml:"pid,required"`
	Gossip string `yaml:"gossip,required"`
}

func (l Local) path(parts ...string) string {
	return filepath.Join(string(l), filepath.Join(parts...))
}

// Init makes the directory and the keys, unless the directory holds a cluster already.
func (l Local) Init() error {
	entries, err := os.ReadDir(string(l))
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return refuse(err)
	case slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == operatorFile }):
		return nil
	case len(entries) > 0:
		return refuse(fmt.Errorf("%s holds other files; name a new or empty directory", l))
	}
	if err := os.MkdirAll(l.path("nodes"), 0o700); err != nil {
		return refuse(err)
	}
	_, errOperator := keys.NewPrivate(l.path("operator.key"))
	node, errNode := keys.NewPrivate(l.path("node.key"))
	_, errGossip := keys.NewGossip(l.path("gossip.key"))
	if err := cmp.Or(errOperator, errNode, errGossip); err != nil {
		return err
	}
	return atomicfile.Write(l.path(operatorFile), fmt.Appendf(nil,
		"# The operator's settings for a pcsyncbb cluster.\nversion: 1\nkey: operator.key\ngossip_key: gossip.key\nnode_keys: [%q]\n",
		keys.PublicOf(node)), 0o600)
}

// NodeOptions is cluster.NodeOptions.
type NodeOptions struct {
	Capacity, CPUs int
	Metrics        bool
}

// Add writes the settings of a new node, whose seeds are the nodes that are running.
func (l Local) Add(options NodeOptions) (name, config string, err error) {
	if options.CPUs < 0 || options.CPUs > maxCPUs {
		return "", "", refuse(fmt.Errorf("a node's CPUs are a number of cores up to %d, or 0 for all", maxCPUs))
	}
	operator, err := readOperator(string(l))
	if err != nil {
		return "", "", refuse(err)
	}
	// Making the folder claims the name.
	for i := 1; i == 1 || errors.Is(err, fs.ErrExist); i++ {
		name = fmt.Sprint("node", i)
		err = os.Mkdir(l.path("nodes", name), 0o700)
	}
	if err != nil {
		return "", "", refuse(fmt.Errorf("%s is not a local cluster that can be changed: %w", l, err))
	}
	seeds := make([]string, min(3, len(operator.Seeds)))
	for i := range seeds {
		seeds[i] = strconv.Quote(operator.Seeds[i])
	}
	content := fmt.Appendf(nil,
		"version: 1\nname: %s\nkey: ../../node.key\ngossip_key: ../../gossip.key\noperator: %q\nseeds: [%s]\nstate_dir: .\ncapacity: %d\n",
		name, keys.PublicOf(operator.private), strings.Join(seeds, ", "), cmp.Or(options.Capacity, defaultCapacity))
	if options.CPUs > 0 {
		content = fmt.Appendf(content, "cpus: %d\n", options.CPUs)
	}
	if options.Metrics {
		content = append(content, "metrics: 0\n"...)
	}
	config = l.path("nodes", name, "node.yaml")
	return name, config, atomicfile.Write(config, content, 0o600)
}

// Running lists the nodes whose processes are alive and listening, oldest first.
// It removes the checkpoints that dead ones have left.
func (l Local) Running() ([]LocalNode, error) {
	entries, err := os.ReadDir(l.path("nodes"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, refuse(err)
	}
	var nodes []LocalNode
	for _, entry := range entries {
		dir := l.path("nodes", entry.Name())
		if _, err := os.Stat(filepath.Join(dir, runningFile)); err != nil || sweep(dir) {
			continue
		}
		switch node, err := readRunning(filepath.Join(dir, runningFile)); {
		case err == nil:
			nodes = append(nodes, node)
		case !errors.Is(err, fs.ErrNotExist):
			return nil, refuse(err)
		}
	}
	slices.SortFunc(nodes, func(a, b LocalNode) int { return compareNames(a.Name, b.Name) })
	return nodes, nil
}

func readRunning(path string) (node LocalNode, err error) {
	file, err := settings.Read(path, settings.Format{Name: "a running node's record", Version: 1}, &node)
	if err == nil && node.PID < 1 {
		err = file.Errorf("pid", "this is no process id; stop the node and remove the file")
	}
	return node, err
}

// compareNames puts node9 before node10.
func compareNames(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

func (l Local) seeds() ([]string, error) {
	nodes, err := l.Running()
	var seeds []string
	for _, node := range nodes {
		seeds = append(seeds, node.Gossip)
	}
	return seeds, err
}

// sweep reports whether the node of a state directory is dead, and if so clears what it left.
// A node holds the lock for as long as it lives.
func sweep(dir string) bool {
	lock := flock.New(filepath.Join(dir, lockFile))
	defer func() { _ = lock.Close() }()
	dead, _ := lock.TryRLock()
	if dead {
		_ = os.Rename(filepath.Join(dir, runningFile), filepath.Join(dir, deadFile)) // one that left has none
		clearState(dir)
	}
	return dead
}

func clearState(dir string) {
	_ = os.RemoveAll(filepath.Join(dir, attemptsDir))
	_ = os.Remove(filepath.Join(dir, runningFile))
}

// claimState locks a node's state directory and clears it. release does the reverse.
func claimState(dir string) (release func(), err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("state directory: %w; choose one that you can write to", err)
	}
	// A sweep holds the lock for a moment.
	ctx, cancel := context.WithTimeout(context.Background(), 500*time.Millisecond)
	defer cancel()
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetPermissions(0o600))
	switch _, err := lock.TryLockContext(ctx, 20*time.Millisecond); {
	case errors.Is(err, context.DeadlineExceeded):
		return nil, fmt.Errorf("%s: another node is using this state directory; stop it, or set another state_dir", dir)
	case err != nil:
		return nil, fmt.Errorf("%s: cannot lock the state directory: %w", dir, err)
	}
	clearState(dir)
	_ = os.Remove(filepath.Join(dir, deadFile))
	return func() {
		clearState(dir)
		_ = lock.Close()
	}, nil
}

func announce(dir, name, gossip string) error {
	return atomicfile.Write(filepath.Join(dir, runningFile),
		fmt.Appendf(nil, "version: 1\nname: %s\npid: %d\ngossip: %q\n", name, os.Getpid(), gossip), 0o600)
}
