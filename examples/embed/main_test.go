package main

// No other rota costs as little as this one's 1250.
func Example() {
	main()
	// Unordered output:
	// Harbour is on call on Friday, and sets aside 350 for overtime.
	// Hillside is on call on Sunday, and sets aside 400 for overtime.
	// Old Town is on call on Saturday, and sets aside 500 for overtime.
}
