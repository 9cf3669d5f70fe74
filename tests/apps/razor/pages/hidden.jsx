export default () => <h1>Hidden</h1>;
