package machine

// Queue holds inputs that came before the protocol wanted them. Its zero value is empty.
type Queue[T any] struct {
	items []T
	head  int
}

// Push adds an item at the back.
func (q *Queue[T]) Push(item T) {
	if q.head > len(q.items)/2 {
		kept := copy(q.items, q.items[q.head:])
		clear(q.items[kept:])
		q.items, q.head = q.items[:kept], 0
	}
	q.items = append(q.items, item)
}

// Ready reports whether there is an item.
func (q *Queue[T]) Ready() bool { return q.head < len(q.items) }

// Pop removes the item at the front. There must be one.
func (q *Queue[T]) Pop() T {
	var none T
	item := q.items[q.head]
	q.items[q.head] = none
	q.head++
	return item
}

// Next is for the protocol. It waits for an item and removes it.
func (q *Queue[T]) Next(m *Machine) (item T, err error) {
	if !q.Ready() {
		if err := m.Await(q.Ready); err != nil {
			return item, err
		}
	}
	return q.Pop(), nil
}
