/** @type {AudioContext | undefined} */
let audio;

/**
 * A short tone, for operators who are not looking.
 * @param {number} hertz
 */
export function beep(hertz = 330) {
  if (navigator.userActivation?.hasBeenActive === false) return;
  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio, { frequency: hertz, type: "triangle" });
  tone.connect(new GainNode(audio, { gain: 0.25 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.18);
}
