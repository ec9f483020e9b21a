package workers

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// maxFailures is how many attempts in a row may fail with no new checkpoint.
const maxFailures = 10

// job is a submitted job. Once submitted, it belongs to the driver until ended has its one value.
type job struct {
	*Job
	parts    []*Part
	order    []int
	copies   copies
	progress func(actors.Progress)
	// once is set if there may be no second attempt, and resumes if one would keep the work of the first.
	once, resumes bool
	// opens is set if a stop opens the best assignment so far, after which no attempt can go on.
	opens bool
	// spread is set if the job is to use all nodes that have room.
	spread bool

	record JobRecord
	mark   time.Time // see lap

	// attempt is nil while the job is queued.
	attempt                 *attempt
	failures, notBefore     int
	waited, cancelled, over bool
	// overtaken counts the jobs of other submitters that were placed while this one was next.
	overtaken int
	// shuns holds the nodes that failed to write for it.
	shuns []string
	// last is the result of the last attempt that had one, and current is set if no attempt began after that.
	last    *actors.Result
	current bool
	ended   chan error
}

func newJob(name string) *job {
	if runes := []rune(name); len(runes) > 64 {
		name = string(runes[:63]) + "…"
	}
	return &job{
		Job:  &Job{Id: fmt.Sprintf("%012x", rand.Uint64()>>16), Name: text(name)},
		last: &actors.Result{Status: actors.Stopped}, ended: make(chan error, 1),
	}
}

// salvage gives the result of a search that has ended. If it was stopped, or left without nodes, before its
// parties could report, that is the newest checkpoint that they all have.
func (j *job) salvage(failure error) (*actors.Result, error) {
	if failure != nil && !errors.Is(failure, errDeserted) && !errors.Is(failure, errUnwritable) {
		return nil, failure
	}
	best := j.last
	if !j.current {
		stored, err := j.copies.newest(j.order)
		if err != nil {
			return nil, err
		}
		if stored != nil {
			best = stored
		}
	}
	if failure != nil && best.Stats.Rounds == 0 {
		return nil, failure
	}
	if failure != nil && j.progress != nil {
		reason, _, _ := strings.Cut(failure.Error(), ";")
		j.progress(actors.Progress{Notice: "The search has stopped, since " + reason + "."})
	}
	return best, nil
}

// attempt is one run of all of a job's parties. Moving any of them takes a new attempt.
type attempt struct {
	id    uint64
	nodes []string // by party
	// polls and started are the driver's counts when the attempt was placed.
	polls   uint64
	started int
	// unready holds the nodes that have not yet spawned their parties.
	unready map[string]bool
	halted  bool
	results []*actors.PartyResult // by party
	// lost is the first news of a party that could not be reached, and failed is set by any other error.
	lost   error
	failed bool
}

func (a *attempt) begun() bool { return len(a.unready) == 0 }

// needs reports whether a result is still to come from a node.
func (a *attempt) needs(address string) bool {
	for party, node := range a.nodes {
		if node == address && a.results[party] == nil {
			return true
		}
	}
	return false
}

func (a *attempt) agentsOn(address string) (count int) {
	if a != nil {
		for _, node := range a.nodes {
			if node == address {
				count++
			}
		}
	}
	return count
}

func (d *driver) submit(j *job) {
	j.mark = time.Now()
	d.jobs = append(d.jobs, j)
}

func (d *driver) start(j *job, nodes []string) {
	a := &attempt{
		id: rand.Uint64(), nodes: nodes, polls: d.polls, started: d.now,
		unready: map[string]bool{}, results: make([]*actors.PartyResult, len(nodes)),
	}
	loads := d.loads()
	j.attempt, j.current = a, false
	j.Attempts++
	j.record.Queued += j.lap()
	places := map[string][]*Part{}
	for party, address := range nodes {
		if j.copies != nil {
			j.parts[party].Checkpoints = j.copies[party].files
		}
		places[address], a.unready[address] = append(places[address], j.parts[party]), true
	}
	for _, l := range loads {
		place := &Place{Job: j.Job, Parts: places[l.address], Beside: uint32(l.agents)}
		if j.spread {
			place.Beside = uint32(l.capacity - 1)
		}
		if place.Parts != nil {
			send(d.ctx, d.workers[l.address].pid, &Order{Attempt: a.id, Kind: &Order_Place{place}})
		}
	}
	d.log.Info().Str("job", j.GetId()).Uint32("attempt", j.GetAttempts()).Int("nodes", len(places)).Msg("placed the agents")
}

// tell sends an order to all the nodes of an attempt.
func (d *driver) tell(a *attempt, kind isOrder_Kind) {
	for address, w := range d.workers {
		if a.needs(address) {
			send(d.ctx, w.pid, &Order{Attempt: a.id, Kind: kind})
		}
	}
}

// advance takes a report on a job's present attempt, from one of its nodes.
func (d *driver) advance(j *job, address string, r *Report) {
	a, party := j.attempt, int(r.GetParty())
	own := party >= 0 && party < len(a.nodes) && a.nodes[party] == address
	switch kind := r.GetKind().(type) {
	case *Report_Placed:
		if delete(a.unready, address); a.begun() {
			j.overtaken = 0
			d.tell(a, &Order_Begin{&Begin{Addresses: a.nodes}})
		}
	case *Report_Busy:
		// Another submitter came first. Nothing is held meanwhile, so two cannot block each other.
		// Two that each want several nodes could turn each other away again, so they pause.
		if j.Attempts--; a.agentsOn(address) < len(a.nodes) {
			j.notBefore = d.now + 1 + rand.N(3)
		}
		d.requeue(j)
	case *Report_Fault:
		d.avoid(j, address, kind.Fault)
	case *Report_Refused:
		d.end(j, refuse(errors.New(kind.Refused)))
	case *Report_Progress:
		if progress, err := decode[actors.Progress](kind.Progress); err == nil && j.progress != nil {
			j.progress(progress)
		}
	case *Report_Saved:
		if !own {
			return
		}
		if common, err := j.copies.add(party, kind.Saved); err != nil {
			d.end(j, err)
		} else if common {
			j.failures, j.mark = 0, time.Now()
		}
	case *Report_Done:
		if own {
			d.collect(j, party, kind.Done)
		}
	}
}

func (d *driver) collect(j *job, party int, done *Done) {
	a := j.attempt
	result, err := decode[actors.PartyResult](done.GetResult())
	switch {
	case err != nil:
		d.end(j, err)
		return
	case done.GetPeerLost() && a.lost == nil:
		a.lost = errors.New(done.GetError())
	case !done.GetPeerLost() && done.GetError() != "":
		result.Err, a.failed = errors.New(done.GetError()), true
	}
	if a.results[party] = &result; slices.Contains(a.results, nil) {
		return
	}
	if a.lost != nil && !a.failed {
		d.retry(j, a.lost)
		return
	}
	merged, err := actors.Merge(a.results, j.order)
	if err != nil {
		d.end(j, err)
	} else if j.last, j.current = merged, true; merged.Status == actors.Stopped && a.halted && !j.once {
		d.move(j)
	} else {
		d.end(j, nil)
	}
}

func (d *driver) cancel(j *job) {
	if j.cancelled = true; j.attempt == nil {
		d.end(j, nil)
	} else {
		d.halt(j, "it was cancelled")
	}
}

// halt ends an attempt in good order: the parties save a checkpoint and report.
// If that would end a job that is only to move, it goes on from its last checkpoint instead.
func (d *driver) halt(j *job, reason string) {
	switch a := j.attempt; {
	case !a.begun(), j.opens && !j.cancelled:
		d.move(j)
	case !a.halted:
		a.halted = true
		d.log.Info().Str("job", j.GetId()).Msg("stopping the agents, since " + reason)
		d.tell(a, &Order_Halt{})
	}
}

// retry gives up an attempt that has failed through no fault of the job.
func (d *driver) retry(j *job, cause error) {
	switch j.failures++; {
	case j.once:
		d.end(j, cause)
	case j.failures >= maxFailures:
		d.end(j, fmt.Errorf("%d attempts in a row failed, the last since %w; check that the nodes can write, and reach each other", j.failures, cause))
	default:
		d.log.Warn().Str("job", j.GetId()).Str("cause", cause.Error()).Msg("an attempt failed; the job goes on from its last checkpoint, if it has one")
		j.notBefore = d.now + j.failures
		d.requeue(j)
	}
}

// move gives up an attempt on purpose.
func (d *driver) move(j *job) {
	if !j.cancelled {
		j.record.Moves++
	}
	d.requeue(j)
}

func (d *driver) requeue(j *job) {
	if j.cancelled {
		d.end(j, nil)
		return
	}
	if j.attempt.begun() {
		j.record.Redone += j.lap()
	}
	j.attempt = nil
	d.poll()
}

// end gives a job its one result.
func (d *driver) end(j *job, err error) {
	if j.over {
		return
	}
	if j.attempt == nil {
		j.record.Queued += j.lap()
	}
	j.over, j.attempt, j.record.Attempts = true, nil, int(j.GetAttempts())
	d.poll()
	j.ended <- err
}
