package workers

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
)

// A node that has failed to write takes no job until a trial write succeeds.
const (
	probeInterval = 2 * time.Second
	probeSize     = 1 << 20
)

var errUnwritable = errors.New("no node can write")

// fault tells a node that one of its hosts failed to write.
type fault struct {
	attempt uint64
	driver  *actor.PID
	cause   string
}

type probe struct{}

// blameNode passes on an error about a file. All of a guest's files are the node's, so the job is not at fault.
func (h *host) blameNode(ctx actor.Context, err error) bool {
	cause, ok := errors.AsType[*fs.PathError](err)
	if ok {
		ctx.Send(ctx.Parent(), &fault{h.attempt, h.driver, text(cause.Error())})
	}
	return ok
}

// fail marks the node before the submitter hears of the attempt, so that the job is not sent back.
func (n *node) fail(ctx actor.Context, f *fault) {
	if n.fault == "" {
		n.fault = f.cause
		n.log.Warn().Str("cause", f.cause).Msg("cannot write; taking no job until that is mended")
		n.describeToAll(ctx)
		probeLater(ctx)
	}
	send(ctx, f.driver, &Report{Attempt: f.attempt, Kind: &Report_Fault{f.cause}})
}

func probeLater(ctx actor.Context) {
	root, self := ctx.ActorSystem().Root, ctx.Self()
	time.AfterFunc(probeInterval, func() { root.Send(self, &probe{}) })
}

func (n *node) probe(ctx actor.Context) {
	path := filepath.Join(string(n.config.StateDir), attemptsDir, "probe")
	if os.MkdirAll(filepath.Dir(path), 0o700) != nil || atomicfile.Write(path, make([]byte, probeSize), 0o600) != nil {
		probeLater(ctx)
		return
	}
	_ = os.Remove(path) // what stays goes when the node stops or starts
	n.fault = ""
	n.log.Info().Msg("can write again")
	n.describeToAll(ctx)
}

// avoid has a job go on without a node that failed to write. Only a node's second fault counts
// against the job, so any number of broken nodes cannot fail it.
func (d *driver) avoid(j *job, address, cause string) {
	if !slices.Contains(j.shuns, address) {
		j.shuns, j.failures = append(j.shuns, address), j.failures-1
	}
	d.retry(j, fmt.Errorf("node %s cannot write: %s", d.name(address), cause))
	j.notBefore = 0
}

// checkWritable ends the queued jobs once no node has been able to write for as long as they would wait for one.
func (d *driver) checkWritable() {
	var marked *NodeState
	for _, w := range d.workers {
		if marked = w.state; marked.GetFault() == "" {
			break
		}
	}
	if d.unwritable++; marked.GetFault() == "" {
		d.unwritable = 0
	}
	for j := d.next(); j != nil && d.unwritable > desertedTicks; j = d.next() {
		d.end(j, fmt.Errorf("%w (%s: %s); mend that or add a node, and run again", errUnwritable, marked.GetName(), marked.GetFault()))
	}
}
