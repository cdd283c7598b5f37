//! Files as test machines and spreadsheets write them.
