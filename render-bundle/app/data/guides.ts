export const guides = [
  { path: "care/strings", title: "Strings", text: "Wipe them after playing. Change them when they stop ringing." },
  { path: "care/records", title: "Records", text: "Store them upright, and brush along the groove." },
  { path: "practice", title: "Practice", text: "Set the metronome slower than you would like to." },
];
