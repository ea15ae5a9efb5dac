package analysis

// A Report says for each array how it splits, or why it does not. Its JSON form is what
// "chcsplit explain --json" prints.
type Report struct {
	Arrays []Array `json:"arrays"`
	// Invariants are the facts about addresses that the footprints rest on.
	Invariants []Invariant `json:"invariants"`
	// Warnings say why proofs were left undecided.
	Warnings []string `json:"warnings"`
}

// An Array is a family of array arguments and terms that flow into each other or are compared.
type Array struct {
	Name string `json:"name"`
	Sort string `json:"sort"`
	// Split says that two or more blocks have both writes and reads.
	Split bool `json:"split"`
	// Reason is empty if the array splits, and otherwise a short code such as "may-alias". More
	// codes may be added. Why says the same in a sentence.
	Reason    string     `json:"reason,omitempty"`
	Why       string     `json:"why,omitempty"`
	Arguments []Argument `json:"arguments"`
	// Havocs are the variables of the array that nothing produces or defines.
	Havocs []Site  `json:"havocs"`
	Blocks []Block `json:"blocks"`
	// Obstacle is nil unless the array stays whole because a read may see several writes.
	Obstacle *Obstacle `json:"obstacle,omitempty"`
}

// An Obstacle names a read or test that keeps an array whole, and two writes that it may see.
type Obstacle struct {
	Read   Site    `json:"read"`
	Writes [2]Site `json:"writes"`
	// When holds whenever the read sees the second write, and nothing that is proved refutes it. It is
	// in SMT-LIB syntax, over the variables of the read's clause. WhenText says the same for people.
	When     string `json:"when"`
	WhenText string `json:"whenText"`
	// Cause is that of the Link to the second write.
	Cause string `json:"cause"`
	// Extent is "fact" if the array would split once When is refuted, "read" if it would split without
	// the read, and otherwise "more".
	Extent string `json:"extent"`
}

// An Argument is a place where a predicate carries an array. Index counts from 1.
type Argument struct {
	Predicate string `json:"predicate"`
	Index     int    `json:"index"`
	// Input says that the predicate is a summary, whose callers produce this array.
	Input bool `json:"input,omitempty"`
}

// A Block is a set of writes with all the reads and tests that may see one of them.
type Block struct {
	Writes []Write `json:"writes"`
	Reads  []Site  `json:"reads"`
	// Links are enough of the pairs that may meet to connect the block.
	Links []Link `json:"links"`
	// Joins say why the writes are in one block.
	Joins []Join `json:"joins"`
}

// A Site is a term of the input.
type Site struct {
	// Kind is "write", "read", "havoc", or "test" for a use of every cell at once.
	Kind   string `json:"kind"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
	// Text is a short sketch of the term, for people.
	Text string `json:"text"`
}

// A Write is a store, with what is proved about the cells that it may be the last write to.
type Write struct {
	Site
	Footprints []Footprint `json:"footprints"`
}

// A Footprint holds, in each of some arguments, of every cell whose last write is the given one.
type Footprint struct {
	// Formula is in SMT-LIB syntax, over "cell" and the arguments of the predicate. It leaves out
	// what follows from the rest and the predicate's Invariant.
	Formula   string     `json:"formula"`
	Arguments []Argument `json:"arguments"`
	// Text is the formula for people.
	Text string `json:"text,omitempty"`
	// AtRead says that a read of the array takes its cells straight from one of the arguments.
	AtRead bool `json:"atRead,omitempty"`
}

// A Link names a write and a read or test that may see it, by their indices in the block.
type Link struct {
	Write int `json:"write"`
	Read  int `json:"read"`
	// Cause is "may-meet" if the invariants allow a state in which the read sees the write,
	// "undecided" if a prover gave up, and "not-tried" if no proof could have split the array.
	Cause string `json:"cause"`
}

// A Join names a read or test that may see two writes, by their indices in the block.
type Join struct {
	Read   int    `json:"read"`
	Writes [2]int `json:"writes"`
	// Cause is "may-meet" if both links have that cause, and else that of one which has not.
	Cause string `json:"cause"`
}

// An Invariant lists facts in SMT-LIB syntax, over the named arguments of a predicate.
type Invariant struct {
	Predicate string   `json:"predicate"`
	Arguments []string `json:"arguments"`
	// Context holds whenever the predicate, a summary, is called.
	Context []string `json:"context,omitempty"`
	// Facts hold of every derivation of the predicate, within its context.
	Facts []string `json:"facts"`
	// ContextText and FactsText say the same for people.
	ContextText []string `json:"contextText,omitempty"`
	FactsText   []string `json:"factsText,omitempty"`
}
