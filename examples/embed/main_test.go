package main

import (
	"fmt"
	"os"
)

// No other rota costs as little as this one's 1350.
func Example() {
	if err := run(os.Stdout); err != nil {
		fmt.Println(err)
	}
	// Output:
	// Harbour is on call on Friday, and sets aside 350 for overtime.
	// Hillside is on call on Sunday, and sets aside 400 for overtime.
	// Old Town is on call on Saturday, and sets aside 500 for overtime.
	// Riverside is on call on Thursday, and sets aside 100 for overtime.
}
