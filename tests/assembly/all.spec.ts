import "./be";
import "./core";
import "./mo";
