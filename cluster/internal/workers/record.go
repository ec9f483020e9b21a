package workers

import "time"

// JobRecord is cluster.JobRecord.
type JobRecord struct {
	Attempts, Moves int
	Queued, Redone  time.Duration
}

// lap returns the time since the job was last queued, placed or saved, and begins to count anew.
func (j *job) lap() time.Duration {
	last := j.mark
	j.mark = time.Now()
	return j.mark.Sub(last)
}
