package syntax

import "github.com/alecthomas/participle/v2/lexer"

// The grammar of one statement. It is LL(1), so it never backtracks and an
// error is at the first token that cannot follow. To be so it reads atoms as
// expressions and accepts more than the language; build.go sorts that out,
// and can say far better what is wrong.

type statementNode struct {
	Const    *constNode    `parser:"( 'const':Keyword @@"`
	Data     *dataNode     `parser:"| 'data':Keyword @@"`
	Pred     *predNode     `parser:"| 'pred':Keyword @@"`
	Int      *intNode      `parser:"| 'int':Keyword @@"`
	Let      *letNode      `parser:"| 'let':Keyword @@"`
	Var      *varNode      `parser:"| 'var':Keyword @@"`
	Show     []*shownNode  `parser:"| 'show':Keyword @@ (',' @@)*"`
	Import   lexer.Token   `parser:"| 'import':Keyword @Quoted"`
	Schema   *schemaNode   `parser:"| 'schema':Keyword @@"`
	Apply    *callNode     `parser:"| 'apply':Keyword @@"`
	Minimize *goalNode     `parser:"| 'minimize':Keyword @@"`
	Maximize *goalNode     `parser:"| 'maximize':Keyword @@"`
	Soft     *softNode     `parser:"| ('soft':Keyword @@)?"`
	Sentence *sentenceNode `parser:"  @@ ) '.'"`
}

type nameNode struct {
	Word lexer.Token `parser:"@Name"`
}

type constNode struct {
	Name    lexer.Token `parser:"@Name"`
	Default *termNode   `parser:"('=' @@)?"`
}

type dataNode struct {
	Name    lexer.Token   `parser:"@Name"`
	Columns []*columnNode `parser:"('(' @@ (',' @@)* ')')?"`
	From    lexer.Token   `parser:"('from':Keyword @(Name | Quoted))?"`
}

type columnNode struct {
	Name    lexer.Token `parser:"@(Name | Quoted)"`
	Kinds   []*kindNode `parser:"(':' @@+)?"`
	Default *termNode   `parser:"('=' @@)?"`
}

type kindNode struct {
	Word  lexer.Token `parser:"@(Name | ColumnKind)"`
	Order *nameNode   `parser:"('(' @@ ')')?"`
}

type predNode struct {
	Name   lexer.Token `parser:"@Name"`
	Types  []*nameNode `parser:"('(' @@ (',' @@)* ')')?"`
	Domain *nameNode   `parser:"(':' @@)?"`
}

type intNode struct {
	Pred  *predNode `parser:"@@"`
	Range *termNode `parser:"'in':Keyword @@"`
}

type letNode struct {
	Head  *callNode `parser:"@@"`
	Value *termNode `parser:"'=' @@"`
	Body  *listNode `parser:"(':-' @@)?"`
}

type shownNode struct {
	Name lexer.Token `parser:"@Name"`
	Per  lexer.Token `parser:"('per':Keyword @(Name | Quoted))?"`
}

type goalNode struct {
	Rank   *rankNode   `parser:"@@?"`
	Braces *bracesNode `parser:"( @@"`
	Value  *termNode   `parser:"| @@ )"`
}

type softNode struct {
	Rank    *rankNode `parser:"@@?"`
	Penalty *termNode `parser:"@@ ':'"`
}

// rankNode is narrower than a term, since another term follows it at once.
type rankNode struct {
	Inner *termNode   `parser:"'@' ( '(' @@ ')'"`
	Minus lexer.Token `parser:"    | @'-'?"`
	Word  lexer.Token `parser:"      @(Number | Name | Variable) )"`
}

type varNode struct {
	Type      lexer.Token     `parser:"@Name"`
	Variables []*variableNode `parser:"@@ (',' @@)*"`
}

type variableNode struct {
	Word lexer.Token `parser:"@Variable"`
}

type schemaNode struct {
	Name       lexer.Token      `parser:"@Name"`
	Parameters []*parameterNode `parser:"('(' @@ (',' @@)* ')')?"`
}

type parameterNode struct {
	Name  lexer.Token `parser:"@Name"`
	Arity lexer.Token `parser:"('/' @Number)?"`
}

type sentenceNode struct {
	Bare  *tailNode `parser:"  @@"`
	Front *listNode `parser:"| @@"`
	Tail  *tailNode `parser:"  @@?"`
}

type tailNode struct {
	Sign lexer.Token `parser:"@('->' | ':-')"`
	Back *listNode   `parser:"@@?"`
}

type listNode struct {
	First *itemNode   `parser:"@@"`
	Rest  []*linkNode `parser:"@@*"`
}

type linkNode struct {
	Separator lexer.Token `parser:"@(',' | '|')"`
	Item      *itemNode   `parser:"@@"`
}

type itemNode struct {
	Not       lexer.Token   `parser:"@'not'?"`
	Unbounded *countedNode  `parser:"( @@"`
	Resource  *resourceNode `parser:"| @@"`
	Left      *termNode     `parser:"| @@"`
	Counted   *countedNode  `parser:"  ( @@"`
	Relation  lexer.Token   `parser:"  | @Relation"`
	Right     *termNode     `parser:"    @@ )? )"`
}

type resourceNode struct {
	Word     lexer.Token `parser:"@Resource '{'"`
	Tasks    []*taskNode `parser:"@@ (';' @@)*"`
	Close    lexer.Token `parser:"@'}'"`
	Capacity *termNode   `parser:"@@?"`
}

type taskNode struct {
	Terms      *rowNode  `parser:"@@"`
	Conditions *listNode `parser:"(':' @@)?"`
}

type countedNode struct {
	Braces *bracesNode `parser:"@@"`
	Hi     *termNode   `parser:"@@?"`
}

type bracesNode struct {
	Open   lexer.Token  `parser:"@'{'"`
	Groups []*groupNode `parser:"(@@ (';' @@)*)?"`
	Close  lexer.Token  `parser:"@'}'"`
}

type groupNode struct {
	Heads      *listNode `parser:"@@"`
	Conditions *listNode `parser:"(':' @@)?"`
}

// termNode is a flat chain of operands; build.go applies precedence.
type termNode struct {
	First *operandNode     `parser:"@@"`
	Rest  []*operationNode `parser:"@@*"`
}

type operationNode struct {
	Operator lexer.Token  `parser:"@('+' | '-' | '*' | '/' | 'mod' | '..')"`
	Operand  *operandNode `parser:"@@"`
}

type operandNode struct {
	Simple    lexer.Token    `parser:"  @(Variable | Number | Decimal | Temporal | Quoted)"`
	Call      *callNode      `parser:"| @@"`
	Minus     lexer.Token    `parser:"| @'-'"`
	Negated   *operandNode   `parser:"  @@"`
	Open      lexer.Token    `parser:"| @'('"`
	Inner     *termNode      `parser:"  @@"`
	Close     lexer.Token    `parser:"  @')'"`
	Aggregate *aggregateNode `parser:"| @@"`
}

type callNode struct {
	Name  lexer.Token `parser:"@(Name | Function)"`
	Rows  []*rowNode  `parser:"('(' @@ (';' @@)*"`
	Close lexer.Token `parser:" @')')?"`
}

type rowNode struct {
	Terms []*termNode `parser:"@@ (',' @@)*"`
}

type aggregateNode struct {
	Fold  lexer.Token `parser:"@Fold '{'"`
	Terms *rowNode    `parser:"@@ ':'"`
	Body  *listNode   `parser:"@@"`
	Close lexer.Token `parser:"@'}'"`
}
