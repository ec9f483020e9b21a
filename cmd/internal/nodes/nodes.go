// Package nodes starts and stops the processes of a local cluster.
package nodes

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster"
)

const (
	// Max is the most nodes in a local cluster.
	Max = 100
	// TemporaryFlag is the flag of "node" that ties it to its parent. See Watch.
	TemporaryFlag   = "temporary"
	temporaryPrefix = "pcsyncbb-cluster-"
	startTimeout    = 30 * time.Second
)

// Cluster is a local cluster. Its Operator may be used at any time, but its own methods only one at a time.
type Cluster struct {
	// Operator is nil until Connect or Grow has succeeded.
	*cluster.Operator
	Dir    string
	Logger *zerolog.Logger
	// NodeOptions are the settings of the nodes that Grow starts.
	cluster.NodeOptions

	temporary bool
	children  []*child
}

type child struct {
	name, log string
	process   *os.Process
	// leash is the standard input of a temporary node. It closes when this process ends.
	leash  io.Closer
	exited chan struct{}
}

// Temporary makes a cluster, as yet with no node, that lasts until Close or the end of this process.
func Temporary(logger *zerolog.Logger) (*Cluster, error) {
	dir, err := os.MkdirTemp("", temporaryPrefix)
	if err != nil {
		return nil, fmt.Errorf("cannot make a folder for the nodes: %w", err)
	}
	c := &Cluster{Dir: dir, Logger: logger, temporary: true}
	if err := cluster.Local(dir).Init(); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Watch is the node's side of a temporary cluster, given the path of its settings. The context ends
// when the parent does, however it dies, and done then removes the cluster's directory in its place.
func Watch(ctx context.Context, stdin io.Reader, config string) (_ context.Context, done func()) {
	orphaned := errors.New("the parent has ended")
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		_, _ = io.Copy(io.Discard, stdin)
		cancel(orphaned)
	}()
	return ctx, func() {
		dir := filepath.Dir(filepath.Dir(filepath.Dir(config)))
		if errors.Is(context.Cause(ctx), orphaned) && strings.HasPrefix(filepath.Base(dir), temporaryPrefix) {
			_ = os.RemoveAll(dir) // every node tries, so the last one succeeds
		}
	}
}

// Close disconnects. It also ends the nodes of a temporary cluster, and removes its directory.
func (c *Cluster) Close() {
	if c.Operator != nil {
		c.Operator.Close()
	}
	if c.temporary {
		kill(c.children)
		_ = os.RemoveAll(c.Dir)
	}
}

func kill(children []*child) {
	for _, child := range children {
		_ = child.process.Kill()
	}
	for _, child := range children {
		<-child.exited
	}
}

// Connect sets Operator, if it is not set.
func (c *Cluster) Connect(ctx context.Context) (err error) {
	if c.Operator == nil {
		c.Operator, err = cluster.Connect(ctx, c.Dir, c.Logger)
	}
	return err
}

// Running names the nodes that are running, oldest first.
func (c *Cluster) Running() ([]string, error) {
	pids, err := cluster.Local(c.Dir).Running()
	return slices.SortedFunc(maps.Keys(pids), ByAge), err
}

// ByAge compares the names of nodes. It puts node9 before node10.
func ByAge(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }

// Grow starts nodes, and returns their names once all have joined. If it fails, it ends them again.
func (c *Cluster) Grow(ctx context.Context, count int) (names []string, err error) {
	running, err := c.Running()
	if err != nil {
		return nil, err
	}
	if count > Max-len(running) {
		return nil, &actors.OptionError{Err: fmt.Errorf("a local cluster has at most %d nodes; ask for fewer", Max)}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, startTimeout, errors.New("the nodes did not join in time"))
	defer cancel()
	// Only the operator adds to a cluster that is running.
	if len(running) > 0 {
		if err := c.Connect(ctx); err != nil {
			return nil, err
		}
	}
	before := len(c.children)
	defer func() {
		if err != nil {
			kill(c.children[before:])
		}
	}()
	for i := range count {
		child, err := c.start(len(running) + count)
		if err != nil {
			return nil, err
		}
		c.children, names = append(c.children, child), append(names, child.name)
		// The first node of all is the seed of the others.
		if i == 0 && len(running) == 0 {
			if err := awaitListed(ctx, c.children[before:], c.Running); err != nil {
				return nil, err
			}
		}
	}
	if err := c.Connect(ctx); err != nil {
		return nil, err
	}
	return names, awaitListed(ctx, c.children[before:], c.joined)
}

func (c *Cluster) joined() (names []string, err error) {
	status, err := c.Status()
	for _, node := range status.Nodes {
		names = append(names, node.Name)
	}
	return names, err
}

// start starts one of so many nodes.
func (c *Cluster) start(nodes int) (*child, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	name, config, err := cluster.Local(c.Dir).AddNode(c.NodeOptions)
	if err == nil {
		config, err = filepath.Abs(config)
	}
	if err != nil {
		return nil, err
	}
	child := &child{name: name, log: filepath.Join(filepath.Dir(config), "node.log"), exited: make(chan struct{})}
	log, err := os.OpenFile(child.log, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }()
	// A node is out of the terminal's reach, so that Ctrl-C stops a search and not the nodes under it.
	cmd := &exec.Cmd{Path: program, Args: []string{"pcsyncbb", "node", config}, Stdout: log, Stderr: log, SysProcAttr: detached()}
	if c.temporary {
		cmd.Args = append(cmd.Args, "--"+TemporaryFlag)
		// The nodes share the cores. More threads than that would only spin and wake each other.
		// A node with CPUs of its own overrides this.
		cmd.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", (runtime.GOMAXPROCS(0)+nodes-1)/nodes))
		if child.leash, err = cmd.StdinPipe(); err != nil {
			return nil, err
		}
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("cannot start a node: %w", err)
	}
	child.process = cmd.Process
	go func() {
		_ = cmd.Wait()
		close(child.exited)
	}()
	return child, nil
}

// awaitListed waits until list names all the children.
func awaitListed(ctx context.Context, children []*child, list func() ([]string, error)) error {
	return poll(ctx, func() (bool, error) {
		names, err := list()
		all := true
		for _, child := range children {
			select {
			case <-child.exited:
				log, _ := os.ReadFile(child.log)
				log = bytes.TrimSpace(log)
				return false, fmt.Errorf("%s did not start: %s", child.name, log[bytes.LastIndexByte(log, '\n')+1:])
			default:
				all = all && slices.Contains(names, child.name)
			}
		}
		return all, err
	})
}

func poll(ctx context.Context, done func() (bool, error)) error {
	for pause := 5 * time.Millisecond; ; pause = min(2*pause, 50*time.Millisecond) {
		if ok, err := done(); ok || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

// CPU sums the CPU time of the nodes so far.
func (c *Cluster) CPU() (total time.Duration, err error) {
	status, err := c.Status()
	for _, node := range status.Nodes {
		if total += node.CPU; node.Silent {
			err = fmt.Errorf("%s did not answer", node.Name)
		}
	}
	return total, err
}
