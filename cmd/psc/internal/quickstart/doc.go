// Package quickstart keeps excelize from slowing the start of runs that open no
// workbook. Its initialiser builds tables and compiles patterns for longer than
// all others in psc together, and Go has no supported way to run one late.
//
// So this package marks it as done before the runtime reaches it, and hands it
// to lateinit. That rests on the runtime's layout of an initialisation task, so
// it is built only with the Go releases that it was checked against. With any
// other, excelize starts as usual, and the command's start-up test says so.
package quickstart
