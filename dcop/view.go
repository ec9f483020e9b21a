package dcop

// Public is what every party knows of a problem.
type Public struct {
	Parties   []string
	Levels    []Level
	Objective Objective
	Decimals  int
	// Infinity is the paper's q∞: more than the sum of all tables' spans. A table's span is the
	// length of the shortest interval that holds its finite entries and zero.
	Infinity Cost
	// LevelSpan, if positive, bounds the summed spans of the tables that end at any one level.
	// Parties that never see each other's tables agree on it, and each checks its own levels.
	// Infinity is then LevelSpan times the number of levels, plus one.
	LevelSpan Cost
	// Forbids says whether a table may hold Forbidden.
	Forbids bool
	// TablesPerLevel bounds the number of scopes of two or more levels that end at one level.
	TablesPerLevel int
	// Cap is Problem.Cap.
	Cap *Cost
	// TableSpan, if positive, bounds the span of the sum of the shared tables with any one scope, and likewise of one
	// party's private ones. It is optional, and lets the oblivious algorithms work on shorter numbers.
	TableSpan Cost
	// PrivateSpan, if positive, allows private tables, and bounds the summed spans of any one party's.
	// LevelSpan does not cover them, so with it Infinity grows by PrivateSpan for each party.
	PrivateSpan Cost
}

// Level is a variable in its place in the search order.
type Level struct {
	Name string
	// Owner is a position in Public.Parties.
	Owner int
	// Size is the number of values.
	Size int
}

// View is all that one party holds: the public values, and the tables that it is in.
type View struct {
	Public Public
	// Party is this party's position in Public.Parties.
	Party int
	// Tables holds every shared table with one of this party's levels in its scope, and no other.
	Tables []Table
	// ValueNames may give, by level, this party's names for the values, in the order of their
	// positions. Two parties that share a table and have the same names for one of its levels,
	// but in another order, do not start.
	ValueNames map[int][]string
	// Private holds tables that no other party knows, over any levels. They add to the total as the others do.
	Private []Table
}

// Table is a constraint as its owners see it, with the problem's own signs and offsets.
type Table struct {
	// Scope holds levels in rising order.
	Scope []int
	// Costs has one entry for each combination. The last level of Scope varies fastest.
	Costs []Cost
}
