package syntax

import (
	"maps"
	"slices"
	"unicode/utf8"
)

// kind tells tokens apart. A punctuation mark of one character is its own kind.
type kind uint8

const (
	endOfFile kind = utf8.RuneSelf + iota
	name
	variable
	number
	decimal
	temporal // a date, a time or both
	quoted
	function   // #round and its kin
	resource   // #disjoint, #cumulative
	columnKind // #date and its kin
	fold       // #count, #sum, #min, #max
	relation   // = == != < <= > >=
	arrow      // ->
	neck       // :-
	dots       // ..
	not
	mod
	keyword // a name that is a word of a declaration; see markKeywords
	comment
	invalid // explainInvalid says why
)

// hashWords holds the words that start with '#'.
var hashWords = map[string]kind{
	"#count": fold, "#sum": fold, "#min": fold, "#max": fold,
	"#round": function, "#weekday": function, "#week": function, "#month": function,
	"#disjoint": resource, "#cumulative": resource,
	"#number": columnKind, "#date": columnKind, "#time": columnKind, "#datetime": columnKind, "#yesno": columnKind,
	"#list": columnKind, "#across": columnKind, "#key": columnKind, "#row": columnKind,
}

func hashWordsOf(kinds ...kind) []string {
	words := slices.Sorted(maps.Keys(hashWords))
	return slices.DeleteFunc(words, func(word string) bool { return !slices.Contains(kinds, hashWords[word]) })
}

// BuiltIns returns the words with '#' that may stand in a rule or a clause, in order.
func BuiltIns() []string { return hashWordsOf(fold, function, resource) }

// ColumnKinds returns the words with '#' that describe a column, in order.
func ColumnKinds() []string { return hashWordsOf(columnKind) }

func isScalar(k kind) bool { return k == number || k == decimal || k == temporal }

func isSimpleValue(k kind) bool { return k == name || k == variable || k == quoted || isScalar(k) }

func endsValue(k kind) bool { return isSimpleValue(k) || k == ')' || k == '}' }

func startsValue(k kind) bool { return isSimpleValue(k) || k == fold || k == function || k == '(' }

func isOperator(k kind) bool { return k == '+' || k == '-' || k == '*' || k == '/' || k == mod }

func separatesTerms(k kind) bool {
	return k == ',' || k == ';' || k == '|' || k == ':' || k == relation || k == arrow || k == neck
}

// depthChange returns 1 for an opening bracket, -1 for a closing one, and else 0.
func depthChange(k kind) int {
	switch k {
	case '(', '{':
		return 1
	case ')', '}':
		return -1
	}
	return 0
}

type token struct {
	kind       kind
	start, end int
}
