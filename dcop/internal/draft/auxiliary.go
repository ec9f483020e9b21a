package draft

// AuxiliaryPrefix starts the name of a variable that a reader adds, and that no answer shows.
// The mark is in the name so that it lasts through every file format and every manifest.
const AuxiliaryPrefix = "pcsyncbb_aux_"
