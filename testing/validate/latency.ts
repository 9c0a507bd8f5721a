import { peak, rms } from "../measures.js";

/** A filter of even length peaks between two frames, and one with feedback only near its mean delay. */
const slackFrames = 2;

function isSymmetric(response: Float32Array, twiceTheCentre: number): boolean {
  const difference = response.map((sample, i) => sample - (response[twiceTheCentre - i] ?? 0));
  return rms(difference) < 1e-3 * rms(response);
}

/**
 * The delay in an impulse response, where that is plainly not `latency`. An ordinary filter peaks late and has no
 * latency, so a peak counts only if it is early, or the centre of a linear-phase response.
 */
export function otherDelay(response: Float32Array, latency: number): number | undefined {
  const top = peak(response);
  const first = response.findIndex((sample) => Math.abs(sample) === top);
  // The peak of a moving average is flat.
  let last = first;
  while (response[last + 1] === response[first]) last++;
  const peakAt = (first + last) >> 1;
  const isLinearPhase = [-1, 0, 1].some((half) => isSymmetric(response, 2 * peakAt + half));
  if (peakAt < latency - slackFrames || (isLinearPhase && peakAt > latency + slackFrames)) return peakAt;
  const onset = response.findIndex((sample) => sample !== 0);
  return onset > latency ? onset : undefined;
}
