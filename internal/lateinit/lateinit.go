// Package lateinit lets the psc command put off excelize's initialiser until a
// workbook is opened. In any other program it does nothing.
package lateinit

import "sync"

// Postponed is the initialiser, if the command has put it off.
var Postponed func()

var once sync.Once

// Excelize must be called before the first use of package excelize.
func Excelize() {
	if Postponed != nil {
		once.Do(Postponed)
	}
}
