import type { DataSet } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { selectRows, zeros } from "@foldwise/linalg";
import type { Predictor } from "./predictor.js";

/**
 * GCV(a) / GCV(0) for 0 to `components` components, averaged over the responses, where GCV(a) = Σ(y − η̂ₐ)² / (n − a − 1)²
 * and each training sample is predicted from its own readings. It needs n > components + 1.
 */
export function relativeGcv(
  predictor: Predictor,
  data: DataSet,
  responseMeans: Float64Array,
  components: number,
): Float64Array {
  const rows = trainingRows(data);
  const [samples, responses] = [rows.length, responseMeans.length];
  const y = selectRows(data.y, rows).data;
  const path = zeros(samples, components * responses);
  predictor.predictPath(selectRows(data.x, rows), path);

  function criterion(a: number, m: number): number {
    let squares = 0;
    for (let i = 0; i < samples; i++) {
      const predicted = a === 0 ? responseMeans[m] : path.data[i * path.columns + (a - 1) * responses + m];
      squares += (y[i * responses + m] - predicted) ** 2;
    }
    return squares / (samples - a - 1) ** 2;
  }

  const ofMean = responseMeans.map((_, m) => criterion(0, m));
  return new Float64Array(components + 1).map(
    (_, a) => ofMean.reduce((sum, base, m) => sum + (base > 0 ? criterion(a, m) / base : 1), 0) / responses,
  );
}
