import { recordAgreedRatings } from "./agreeing.js";
import { refresh } from "./live.js";

recordAgreedRatings(refresh);
